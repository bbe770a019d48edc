#include "director/compose/landmark_shot.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/text.h"
#include "director/common/chance.h"
#include "director/compose/landmark_colours.h"
#include "director/compose/opening.h"
#include "director/timing/camera_keys.h"
#include "director/timing/song_schedule.h"
#include "scene/format/reader.h"

namespace mandelreel {

namespace {

/// With a nucleus whose period is longer than this many iterations, a survey takes minutes.
constexpr std::uint64_t longest_surveyed_period = 300'000;

std::vector<double> times_of(const std::vector<Waypoint>& waypoints, const DiveStyle& style) {
  const auto in_song = style.music_fit != nullptr && style.duration
                           ? times_in_song(waypoints, style.music_fit->music, *style.duration)
                           : std::nullopt;
  return in_song.value_or(waypoint_times(waypoints, 0, style.duration));
}

class FilmWriter {
 public:
  FilmWriter(const LandmarkFilm& film, const DiveStyle& style)
      : film_(film),
        style_(style),
        times_(times_of(film.waypoints, style)),
        keys_(camera_keys(film.waypoints, times_, 0, style.music_fit != nullptr, first_ease_)) {
    choose_rotations();
    if (chooses_colours() && style.look == nullptr) choose_palettes();
  }

  [[nodiscard]] bool chooses_colours() const {
    return style_.look != nullptr || (!film_.place.palette && film_.place.colouring.empty());
  }

  /// The scene's YAML text. `colours` has an entry for each landmark, or is empty.
  [[nodiscard]] std::string text(const std::vector<LandmarkColours>& colours, const DiveStyle& style) const {
    std::string text = scene_head(film_.place, film_.title, style_.duration.value_or(times_.back() + final_hold), style,
                                  palettes_.empty() ? "dusk" : palettes_.front());
    text += fmt::format("keyframes:\n  - {{time: 0, centre: {}, zoom: 1, ease: {}{}{}}}\n",
                        point_text(opening_centre(film_.place.formula)), name_of(first_ease_),
                        !film_.place.formula.capabilities().skew ? "" : ", stretch: auto",
                        style_.terrain ? fmt::format(", tilt: {}", looking_tilt) : "");
    const LandmarkColours usual{0, style_.look != nullptr ? style_.look->colouring().pace : 1};
    LandmarkColours last = usual;
    auto next = colours.begin();
    for (const CameraKey& key : keys_) {
      const bool has_own = next != colours.end() && film_.waypoints[key.waypoint].landmark != Landmark::none;
      // A change of pace colours every frame afresh, so it is kept to the seconds around a landmark.
      const LandmarkColours now{has_own && key.settles ? next->offset : last.offset,
                                has_own && key.arrives ? next->pace : usual.pace};
      text += key_text(key, last, now);
      last = now;
      if (has_own && key.arrives) ++next;
    }
    return text;
  }

 private:
  static std::string_view name_of(Ease ease) { return word_for(ease_names, ease); }

  void choose_rotations() {
    const Size size = style_.size.value_or(Size{16, 9});
    double rotation = 0;
    for (const Waypoint& waypoint : film_.waypoints) {
      rotation = waypoint.rotation_from(rotation, film_.place.flip, size);
      rotations_.push_back(std::round(rotation * 10) / 10);
    }
  }

  /// The palette changes at each embedded Julia set, and otherwise at every second waypoint.
  void choose_palettes() {
    std::vector<std::string_view> left = words("dusk ember ice aurora ocean orchid copper gold candy forest");
    Chance chance(film_.seed, UINT64_MAX - 1);
    int since_change = 0;
    for (const Waypoint& waypoint : film_.waypoints) {
      if (!palettes_.empty() && waypoint.landmark != Landmark::julia && ++since_change < 2) {
        palettes_.push_back(palettes_.back());
        continue;
      }
      // The last five palettes used are left out, so that none comes back soon.
      const auto chosen = left.begin() + static_cast<std::ptrdiff_t>(
                                             chance.below(left.size() - std::min<std::size_t>(palettes_.size(), 5)));
      palettes_.push_back(*chosen);
      std::rotate(chosen, chosen + 1, left.end());
      since_change = 0;
    }
  }

  [[nodiscard]] std::string key_text(const CameraKey& key, const LandmarkColours& last,
                                     const LandmarkColours& now) const {
    const std::size_t i = key.waypoint;
    const Waypoint& waypoint = film_.waypoints[i];
    const bool is_saved_place = i + 1 == film_.waypoints.size() && !film_.place.zoom.float_exp().is_zero();
    std::vector<std::string> values{
        fmt::format("time: {:.8g}", std::round(key.time * 1000) / 1000),
        "zoom: " +
            (is_saved_place && key.arrives ? zoom_text(film_.place.zoom) : zoom_text(floatexp_exp2(key.depth), 3))};
    if (key.settles && rotations_[i] != (i > 0 ? rotations_[i - 1] : 0))
      values.push_back(fmt::format("rotation: {:.10g}", rotations_[i]));
    if (key.settles && i > 0 && !palettes_.empty() && palettes_[i] != palettes_[i - 1])
      values.push_back(fmt::format("palette: {}", palettes_[i]));
    if (std::abs(now.offset - last.offset) > 0.001) values.push_back(fmt::format("offset: {:.2f}", now.offset));
    if (now.pace != last.pace) values.push_back(fmt::format("pace: {:.4g}", now.pace));
    if (style_.terrain && key.centres != key.arrives)
      values.push_back(fmt::format("tilt: {}", key.arrives ? looking_tilt : cruising_tilt));
    if (key.ease != Ease::smooth) values.push_back(fmt::format("ease: {}", name_of(key.ease)));
    if (key.arrives && waypoint.landmark != Landmark::none)
      values.push_back(fmt::format("landmark: {}", landmark_name(waypoint.landmark)));
    if (!key.centres) return fmt::format("  - {{{}}}\n", fmt::join(values, ", "));
    return fmt::format(
        "\n  # On to {}.\n  - {}\n{}", description_of(waypoint.landmark), fmt::join(values, "\n    "),
        centre_lines(is_saved_place ? film_.place.centre
                                    : waypoint.centre.rounded_for(waypoint.stretch.thinnest(waypoint.height))));
  }

  static std::string_view description_of(Landmark landmark) {
    constexpr std::array<std::string_view, 4> descriptions{"the end", "an embedded Julia set",
                                                           "the last figure, doubled", "a small copy of the set"};
    return descriptions[static_cast<std::size_t>(landmark)];
  }

  const LandmarkFilm& film_;
  const DiveStyle& style_;
  std::vector<double> times_;
  Ease first_ease_{};
  std::vector<CameraKey> keys_;
  std::vector<double> rotations_;
  std::vector<std::string_view> palettes_;  ///< A palette name for each waypoint, or empty.
};

}  // namespace

std::string landmark_scene(const LandmarkFilm& film, const DiveStyle& style, const Control& control) {
  const FilmWriter writer(film, style);
  if (!writer.chooses_colours()) return writer.text({}, style);
  if (std::ranges::max(film.waypoints, {}, &Waypoint::period).period > longest_surveyed_period) {
    control.notify("this dive is too costly to survey now, so its landmarks get no colour offsets of their own");
    return writer.text({}, style);
  }
  DiveStyle silent = style;
  silent.music_fit = nullptr;
  silent.is_shot = false;
  return writer.text(landmark_colours(parse_shot(writer.text({}, silent), "the new scene"), control), style);
}

}  // namespace mandelreel
