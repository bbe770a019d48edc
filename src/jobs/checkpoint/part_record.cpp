#include "jobs/checkpoint/part_record.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "base/digest.h"

namespace mandelreel {
namespace {

using Json = nlohmann::json;

PartRecord from_json(const Json& json) {
  PartRecord record{json.at("scene"),
                    {json.at("first"), json.at("end")},
                    json.at("total"),
                    {json.at("fps").at(0), json.at("fps").at(1)},
                    json.at("digest")};
  if (record.fps.frames <= 0 || record.fps.seconds <= 0) throw WorkError("its record has no frame rate");
  record.pause = std::clamp(json.value("pause", 0.0), 0.0, 600.0);
  record.text = json.value("text", "");
  for (const Json& chapter : json.value("chapters", Json::array()))
    record.chapters.push_back({chapter.at(0), chapter.at(1)});
  record.transfer = json.value("transfer", "") == "bt709" ? TransferTag::bt709 : TransferTag::srgb;
  record.earlier = {json.value("earlier_scene", ""), json.value("scene_in_1_2", "")};
  if (json.contains("plan")) record.plan = StoredPlan::parse(json.at("plan").dump());
  if (!json.contains("sound")) return record;
  const Json& sound = json.at("sound");
  record.sound = SoundCut{sound.at("file").get<std::string>(),
                          sound.at("start"),
                          sound.at("length"),
                          {sound.at("fade").at(0), sound.at("fade").at(1)},
                          sound.value("wraps", false)};
  record.sound_digest = sound.at("digest");
  record.carries_whole_sound = sound.at("carried");
  if (sound.contains("checksum")) record.sound_checksum = sound.at("checksum").get<std::uint32_t>();
  return record;
}

/// The first part's sound goes on long after its last frame, so the frames' checksum says nothing of it.
void verify_sound(const Path& part, const PartRecord& record, double length) {
  // Some containers do not say how long their last packet is.
  constexpr double longest_packet = 0.11;
  const SoundInfo sound = inspect_sound(part);
  if (sound.seconds < length - longest_packet) throw WorkError("its sound is cut short");
  if (record.sound_checksum && sound.checksum != *record.sound_checksum)
    throw WorkError("its sound does not match its checksum");
}

}  // namespace

std::string PartRecord::json() const {
  Json json{{"mandelreel_part", version},
            {"scene", fingerprint},
            {"first", frames.first},
            {"end", frames.end},
            {"total", total_frames},
            {"fps", {fps.frames, fps.seconds}},
            {"digest", digest}};
  if (transfer == TransferTag::bt709) json["transfer"] = "bt709";
  for (const auto& [time, title] : chapters) json["chapters"].push_back(Json::array({time, title}));
  if (pause > 0) json["pause"] = pause;
  if (!text.empty()) json["text"] = text;
  if (!earlier.release_1_1.empty()) json["earlier_scene"] = earlier.release_1_1;
  if (!earlier.release_1_2.empty()) json["scene_in_1_2"] = earlier.release_1_2;
  if (plan) json["plan"] = Json::parse(plan->json());
  if (sound) {
    json["sound"] = {{"file", sound->file.string()}, {"start", sound->start},
                     {"length", sound->length},      {"fade", {sound->fade.in, sound->fade.out}},
                     {"digest", sound_digest},       {"carried", carries_whole_sound}};
  }
  if (sound && sound->wraps) json["sound"]["wraps"] = true;
  if (sound && sound_checksum) json["sound"]["checksum"] = *sound_checksum;
  return json.dump(-1, ' ', true, Json::error_handler_t::replace);
}

std::string sound_digest_of(const SoundCut& cut) {
  return Digest().add(cut.start, cut.fade.in, cut.fade.out).add_file(cut.file).hex();
}

std::vector<Chapter> chapters_of(const Film& film, FrameRange frames) {
  constexpr std::array titles{"", "Embedded Julia set", "Julia morph", "Minibrot", "Spiral", "Ring", "Pan"};
  const double from = static_cast<double>(frames.first) / film.video.fps.value();
  const double to = static_cast<double>(frames.end) / film.video.fps.value();
  std::vector<Chapter> chapters;
  for (const Keyframe& key : film.landmarks()) {
    if (key.time < from || key.time >= to) continue;
    if (chapters.empty() && key.time > from) chapters.push_back({0, "Start"});
    chapters.push_back({key.time - from, fmt::format("{} at {}", titles[static_cast<std::size_t>(key.landmark)],
                                                     zoom_text(key.view.zoom, 2))});
  }
  return chapters;
}

std::optional<SoundCut> sound_cut_of(const Film& film) {
  const Video& video = film.video;
  if (!video.audio) return std::nullopt;
  return SoundCut{std::filesystem::absolute(video.audio->file), video.audio->start,
                  static_cast<double>(film.frame_count()) / video.fps.value(), video.fade, video.loop == Loop::wrap};
}

PartFile read_part(const Path& path) {
  const Place place{path.string()};
  try {
    const VideoInfo facts = inspect_video(path);
    const Json json = Json::parse(facts.comment, nullptr, false);
    if (!json.contains("mandelreel_part"))
      throw InputError(place, "this is not a part; give files made by 'render --part' or 'render --frames'");
    if (json.at("mandelreel_part") > PartRecord::version)
      throw InputError(place, "a later release of Mandelreel made this part; join it with that release");
    const PartRecord record = from_json(json);
    if (facts.frames != record.frames.count() || facts.digest != record.digest)
      throw WorkError("its frames do not match their checksum");
    if (record.sound && record.carries_whole_sound) verify_sound(path, record, record.sound->length);
    return {path, record, facts.size, facts.hdr};
  } catch (const WorkError& error) {
    throw InputError(place, fmt::format("this part is missing or damaged ({}); copy or render it again", error.what()));
  } catch (const ValueError& error) {
    throw InputError(place, error.what());
  } catch (const Json::exception&) {
    throw InputError(place, "this part's record is damaged; copy or render it again");
  }
}

std::optional<StoredPlan> read_plan(const Path& path) {
  if (path.empty()) return std::nullopt;
  if (extension_of(path) != ".json") {
    const PartRecord record = read_part(path).record;
    return record.plan.value_or(StoredPlan::of_unplanned_work(record.fingerprint));
  }
  if (!std::filesystem::exists(path)) return std::nullopt;
  return at_place({path.string()}, [&] { return StoredPlan::parse(read_file(path)); });
}

}  // namespace mandelreel
