#include "io/video/stream_metadata.h"

#include <cstring>

extern "C" {
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/spherical.h>
}

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace mandelreel {
namespace {

/// The mastering display has Display P3's primaries, as most do, which enclose the sRGB of the palettes. `display`
/// holds the x and y of red, green, blue and white, in H.265's unit of 1 / `chromaticity_unit`.
constexpr int chromaticity_unit = 50'000;
constexpr std::array<std::array<int, 2>, 4> display{
    {{34'000, 16'000}, {13'250, 34'500}, {7'500, 3'000}, {15'635, 16'450}}};
constexpr int luminance_unit = 10'000;

template <class Facts>
void attach(AVStream& stream, AVPacketSideDataType type, const Facts& facts) {
  av::set_side_data(stream, type, {reinterpret_cast<const char*>(&facts), sizeof facts});
}

}  // namespace

void describe_stream(const Encoding& encoding, AVStream& stream) {
  if (encoding.projection == Projection::sphere)
    attach(stream, AV_PKT_DATA_SPHERICAL, AVSphericalMapping{.projection = AV_SPHERICAL_EQUIRECTANGULAR});
  if (encoding.hdr != Hdr::pq) return;
  AVMasteringDisplayMetadata mastering{.min_luminance = {1, luminance_unit},
                                       .max_luminance = {static_cast<int>(hdr_peak), 1},
                                       .has_primaries = 1,
                                       .has_luminance = 1};
  for (std::size_t axis = 0; axis < 2; ++axis) {
    for (std::size_t i = 0; i < 3; ++i) mastering.display_primaries[i][axis] = {display[i][axis], chromaticity_unit};
    mastering.white_point[axis] = {display[3][axis], chromaticity_unit};
  }
  attach(stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA, mastering);
  attach(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL,
         AVContentLightMetadata{static_cast<unsigned>(encoding.most_light),
                                static_cast<unsigned>(encoding.most_mean_light)});
}

void read_description(const AVStream& stream, Encoding& encoding) {
  const AVColorTransferCharacteristic curve = stream.codecpar->color_trc;
  encoding.hdr = curve == AVCOL_TRC_SMPTE2084 ? Hdr::pq : curve == AVCOL_TRC_ARIB_STD_B67 ? Hdr::hlg : Hdr::none;
  encoding.projection = av::side_data(stream, AV_PKT_DATA_SPHERICAL).empty() ? Projection::flat : Projection::sphere;
  AVContentLightMetadata light{};
  if (const std::string_view bytes = av::side_data(stream, AV_PKT_DATA_CONTENT_LIGHT_LEVEL);
      bytes.size() >= sizeof light)
    std::memcpy(&light, bytes.data(), sizeof light);
  encoding.most_light = static_cast<int>(light.MaxCLL);
  encoding.most_mean_light = static_cast<int>(light.MaxFALL);
}

std::string x265_light_parameters(const Encoding& encoding) {
  if (encoding.hdr != Hdr::pq) return "";
  const auto point = [](std::size_t i) { return fmt::format("({})", fmt::join(display[i], ",")); };
  return fmt::format(":master-display=G{}B{}R{}WP{}L({:.0f},1):max-cll={},{}", point(1), point(2), point(0), point(3),
                     hdr_peak * luminance_unit, encoding.most_light, encoding.most_mean_light);
}

}  // namespace mandelreel
