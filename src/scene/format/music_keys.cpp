#include <fmt/format.h>

#include "scene/format/key_codecs.h"

namespace mandelreel {
namespace {

/// The most doublings that a drive may add to the zoom. The survey and the reference orbits follow the keyframes, and
/// leave this much room.
constexpr double most_driven_doublings = 2;

void read_drive(const Node& value, const Key& key, SceneBuilder& builder) {
  const auto& others = colouring_section().keys;
  const std::string name = lower(trim(text_of(value)));
  Drive& drive = builder.shot.music.drives.back();
  const auto* written = builder.shot.fractal.as<Written>();
  for (drive.part = 0; written != nullptr && drive.part < 2 * written->parameters.size(); ++drive.part) {
    const std::string& parameter = written->formula->parameter_names[drive.part / 2];
    drive.drive = DriveTarget::parameter;
    if (name == parameter + (drive.part % 2 == 0 ? ".re" : ".im") ||
        (name == parameter && !has_word(driven_names, name)))
      return;
  }
  drive.part = 0;
  if (!has_word(driven_names, name) && std::ranges::count(others, name, &Key::name) > 0)
    throw InputError(
        value.place,
        fmt::format("'{}' is not a number, so music cannot drive it; change it in keyframes, or drive offset or flow",
                    name));
  choose(drive.drive, value, key);
}

std::string write_drive(const SceneBuilder& values, const Key& key) {
  const Drive& drive = values.shot.music.drives.back();
  if (drive.drive != DriveTarget::parameter) return std::string(word_for(key.type, drive.drive));
  return values.shot.fractal.as<Written>()->formula->parameter_names[drive.part / 2] +
         (drive.part % 2 == 0 ? ".re" : ".im");
}

// clang-format off
constexpr std::array<Key, 5> drive_keys{{
    {"follow", signal_names, "", "A signal from 0 to 1, scaled to the song.",
     a_choice([](auto& d) { return &d.shot.music.drives.back().follow; })},
    {"drive", driven_names, "", "A colouring key, the tilt, a written formula's parameter as k or k.im, the zoom in doublings, or a rate: flow in turns of the palette a second, spin in degrees a second, or the camera's speed.", {read_drive, write_drive}},
    {"by", "number", "", "What the key or the rate gains when the signal is 1. The speed becomes 1 + by times as fast.",
     a_number([](auto& d) { return &d.shot.music.drives.back().by; }, -1e6, 1e6)},
    {"from", "time", "", "When it starts to act, as a keyframe's time is written. By default, the start.",
     a_song_time([](auto& d) { return &d.shot.music.drives.back().from; })},
    {"to", "time", "", "When it stops. By default, the end.",
     a_song_time([](auto& d) { return &d.shot.music.drives.back().to; })},
}};
// clang-format on

void check_drives(const Shot& shot) {
  double slowest = 1;
  for (const Drive& drive : shot.music.drives) {
    if (drive.from >= drive.to)
      throw InputError(drive.place, "this drive ends before it starts; put 'from' before 'to'");
    if (drive.drive == DriveTarget::zoom && std::abs(drive.by) > most_driven_doublings)
      throw InputError(drive.place, fmt::format("the zoom can be driven by at most {} doublings; lower 'by'",
                                                most_driven_doublings));
    slowest += drive.drive == DriveTarget::speed ? std::min(0.0, drive.by) : 0;
    if (slowest <= 0)
      throw InputError(drive.place, "this would stop the camera or turn it back; keep the speed's 'by' above -1");
    const auto fixed = [](const Keyframe& key) { return key.colouring.cycle.kind == Cycle::Kind::fixed; };
    if (drive.drive == DriveTarget::cycle && !std::ranges::all_of(shot.keyframes, fixed))
      throw InputError(drive.place,
                       "an automatic cycle cannot be driven; give colouring.cycle a number, or drive pace");
  }
}

}  // namespace

Section music_section() { return {"music", drive_keys}; }

void read_music(const Node& list, SceneBuilder& builder) {
  constexpr std::string_view example = "[{follow: beat, drive: brightness, by: 0.3}]";
  Shot& shot = builder.shot;
  if (list.kind == Node::Kind::null || (list.kind == Node::Kind::list && list.items.empty())) return;
  if (list.kind != Node::Kind::list || list.items.size() > max_drives)
    throw InputError(list.place,
                     fmt::format("a list of up to {} drives belongs here, as in {}; the song goes in video.audio",
                                 max_drives, example));
  for (const auto& item : list.items) {
    expect_keys(*item, names_in({music_section()}));
    for (const char* key : {"follow", "drive", "by"}) required(*item, key, example);
    shot.music.drives.push_back({.place = item->place});
    read_keys(*item, music_section(), builder);
  }
  check_drives(shot);
  if (shot.video.audio && shot.video.loop == Loop::bounce)
    throw InputError(list.place,
                     "a bounce plays its picture backwards while the song goes on; remove video.loop, or the music");
  listen_to_song(list.place, builder);
}

}  // namespace mandelreel
