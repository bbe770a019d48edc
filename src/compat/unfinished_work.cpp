#include "compat/unfinished_work.h"

#include "io/video/prores.h"

namespace mandelreel::compat {

bool keep_dust_if_begun(Film& film, const IsBegun& begun, bool has_other_parts, const Notify& notify) {
  const Shot shot = film.shot(0);
  if (film.lists_shots || shot.dust != DustChoice::automatic || !shot.clears_dust() || begun(film)) return false;
  Film with_dust = film;
  with_dust.shots.front().dust = DustChoice::keep;
  if (!begun(with_dust)) return false;
  film = std::move(with_dust);
  notify(std::string("this render was begun with its dust kept, and goes on so") +
         (has_other_parts ? "; give its other parts --set colouring.dust=keep" : ""));
  return true;
}

std::optional<EarlierEncoder> earlier_encoder(EncoderChoice choice, const Encoding& encoding) {
  if (encoding.container == Container::mkv && encoding.hdr != Hdr::none && choice.is_default()) {
    choice.codec = "h265";
    return {{choice, "--codec=h265", "this render was begun in H.265, which is lossy, and goes on so"}};
  }
  if (!is_prores_4444(encoding) || (choice.names_pixel_format() && choice.options.contains("profile")))
    return std::nullopt;
  const auto [name, value] =
      choice.names_pixel_format() ? std::pair{"profile", "hq"} : std::pair{"pix_fmt", "yuv422p10le"};
  choice.options[name] = value;
  const std::string option = std::string(name) + '=' + value;
  return {{choice, "--encoder-option=" + option, "this render was begun with " + option + ", and goes on so"}};
}

std::optional<FrameRange> unrecorded_range(std::span<const FrameRange> segments, FrameRange wanted) {
  const auto is_wanted = [&](FrameRange segment) { return wanted.holds(segment); };
  if (std::ranges::all_of(segments, is_wanted)) return std::nullopt;
  return FrameRange{segments.front().first, std::ranges::max(segments, {}, &FrameRange::end).end};
}

}  // namespace mandelreel::compat
