#include "io/image_file/colour_space.h"

#include <lcms2.h>

#include <cmath>

#include "io/image/raster.h"

namespace mandelreel {
namespace {

constexpr std::size_t stored_levels = 65536;
constexpr float stored_one = 65535;

struct ProfileCloser {
  void operator()(void* profile) const { cmsCloseProfile(profile); }
};
using Profile = std::unique_ptr<void, ProfileCloser>;

template <class Curve>
std::vector<float> table_of(const Curve& light_of) {
  std::vector<float> table(stored_levels);
  for (std::size_t level = 0; level < table.size(); ++level) {
    const double light = light_of(static_cast<double>(level) / stored_one);
    table[level] = light > 0 ? static_cast<float>(std::min(light, 1e6)) : 0;
  }
  return table;
}

/// The linear light of a stored value from 0 to 1, with ordinary white at 1. The two HDR curves are BT.2100's, with
/// their whites where BT.2408 puts them.
double light_of(double value, const ColourSpace& space) {
  switch (space.curve) {
    case ColourSpace::Curve::power: return std::pow(value, space.gamma);
    case ColourSpace::Curve::pq: {
      const double root = std::pow(value, 1 / 78.84375);
      return std::pow(std::max(0.0, root - 0.8359375) / (18.8515625 - 18.6875 * root), 1 / 0.1593017578125) * 1e4 /
             hdr_white;
    }
    case ColourSpace::Curve::hlg: {
      const double scene =
          value <= 0.5 ? value * value / 3 : (std::exp((value - 0.55991073) / 0.17883277) + 0.28466892) / 12;
      return std::pow(scene, 1.2) * hdr_peak / hdr_white;
    }
    default: return to_linear(Srgb{value, 0, 0}).x;
  }
}

/// A linear RGB profile with these chromaticities, or null if they span no colours.
Profile profile_of(const ColourSpace::Chromaticities& xy) {
  const std::unique_ptr<cmsToneCurve, decltype(&cmsFreeToneCurve)> straight(cmsBuildGamma(nullptr, 1),
                                                                            cmsFreeToneCurve);
  const std::array curves{straight.get(), straight.get(), straight.get()};
  const cmsCIExyY white{xy[0], xy[1], 1};
  const cmsCIExyYTRIPLE primaries{{xy[2], xy[3], 1}, {xy[4], xy[5], 1}, {xy[6], xy[7], 1}};
  return Profile(xy[1] > 0 ? cmsCreateRGBProfile(&white, &primaries, curves.data()) : nullptr);
}

/// The matrix from a profile's primaries to sRGB's, in linear light, row by row. Nothing if the profile names no
/// primaries, or if they are sRGB's to within a profile's rounding.
std::optional<std::array<float, 9>> matrix_of(cmsHPROFILE profile) {
  // From XYZ under D50, which profiles give their primaries in.
  constexpr std::array<double, 9> from_xyz{3.1341864, -1.6172089, -0.4906941, -0.9787485, 1.9161301,
                                           0.0334334, 0.0719639,  -0.2289939, 1.4057537};
  constexpr std::array tags{cmsSigRedColorantTag, cmsSigGreenColorantTag, cmsSigBlueColorantTag};
  std::array<float, 9> matrix{};
  double from_identity = 0;
  for (std::size_t column = 0; column < 3; ++column) {
    const auto* primary =
        profile != nullptr ? static_cast<const cmsCIEXYZ*>(cmsReadTag(profile, tags[column])) : nullptr;
    if (primary == nullptr) return std::nullopt;
    for (std::size_t row = 0; row < 3; ++row) {
      const double share =
          from_xyz[3 * row] * primary->X + from_xyz[3 * row + 1] * primary->Y + from_xyz[3 * row + 2] * primary->Z;
      if (!(std::abs(share) < 1e3)) return std::nullopt;
      matrix[3 * row + column] = static_cast<float>(share);
      from_identity = std::max(from_identity, std::abs(share - (row == column ? 1 : 0)));
    }
  }
  return from_identity > 2e-3 ? std::optional(matrix) : std::nullopt;
}

/// Converts CMYK to RGB where there is no profile: each coloured ink absorbs its share of one channel, and black of
/// all.
StoredPixel without_inks(const StoredPixel& inks) {
  const auto left_by = [&](std::size_t ink) {
    return static_cast<std::uint16_t>((65535U - inks[ink]) * (65535U - inks[3]) / 65535U);
  };
  return {left_by(0), left_by(1), left_by(2), UINT16_MAX};
}

}  // namespace

ColourSpace ColourSpace::of_code_points(int primaries, int transfer) {
  ColourSpace space;
  switch (primaries) {
    case 4: space.chromaticities = {0.310, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08}; break;
    case 5: space.chromaticities = {0.3127, 0.3290, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06}; break;
    case 6:
    case 7: space.chromaticities = {0.3127, 0.3290, 0.630, 0.340, 0.310, 0.595, 0.155, 0.070}; break;
    case 9: space.chromaticities = {0.3127, 0.3290, 0.708, 0.292, 0.170, 0.797, 0.131, 0.046}; break;
    case 11: space.chromaticities = {0.314, 0.351, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060}; break;
    case 12: space.chromaticities = {0.3127, 0.3290, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060}; break;
    default: break;
  }
  // Players show the curves of ordinary video as they do sRGB's.
  space.curve = transfer == 16                   ? Curve::pq
                : transfer == 18                 ? Curve::hlg
                : transfer == 5 || transfer == 8 ? Curve::power
                                                 : Curve::srgb;
  space.gamma = transfer == 5 ? 2.8 : 1;
  return space;
}

LinearConverter::LinearConverter(const ColourSpace& space, bool inks) : inks_(inks) {
  if (!space.icc_profile.empty() && use_profile(space.icc_profile)) return;
  ignores_profile_ = !space.icc_profile.empty();
  curves_.fill(table_of([&](double value) { return light_of(value, space); }));
  if (space.chromaticities) matrix_ = matrix_of(profile_of(*space.chromaticities).get());
}

bool LinearConverter::use_profile(const std::string& bytes) {
  const Profile profile(cmsOpenProfileFromMem(bytes.data(), static_cast<cmsUInt32Number>(bytes.size())));
  if (!profile) return false;
  const cmsColorSpaceSignature channels = cmsGetColorSpace(profile.get());
  const bool grey = channels == cmsSigGrayData;
  if (inks_ ? channels != cmsSigCmykData : !grey && channels != cmsSigRgbData) return false;
  if (cmsIsMatrixShaper(profile.get()) != 0 && cmsGetPCS(profile.get()) == cmsSigXYZData &&
      cmsIsTag(profile.get(), cmsSigAToB0Tag) == 0) {
    constexpr std::array tags{cmsSigRedTRCTag, cmsSigGreenTRCTag, cmsSigBlueTRCTag};
    for (std::size_t i = 0; i < tags.size(); ++i) {
      const auto* curve =
          static_cast<const cmsToneCurve*>(cmsReadTag(profile.get(), grey ? cmsSigGrayTRCTag : tags[i]));
      if (curve == nullptr) return false;
      curves_[i] = table_of([&](double value) { return cmsEvalToneCurveFloat(curve, static_cast<float>(value)); });
    }
    matrix_ = grey ? std::nullopt : matrix_of(profile.get());
    return true;
  }
  constexpr cmsUInt32Number first_of_four = COLORSPACE_SH(PT_GRAY) | CHANNELS_SH(1) | EXTRA_SH(3) | BYTES_SH(2);
  // The transform runs in place, and so leaves each opacity as it is.
  cmsHTRANSFORM transform = cmsCreateTransform(profile.get(),
                                               inks_  ? TYPE_CMYK_16
                                               : grey ? first_of_four
                                                      : TYPE_RGBA_16,
                                               Profile(cmsCreate_sRGBProfile()).get(), TYPE_RGBA_16,
                                               INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_BLACKPOINTCOMPENSATION);
  if (transform == nullptr) return false;
  to_srgb_ = {transform, cmsDeleteTransform};
  curves_.fill(table_of([](double value) { return light_of(value, {}); }));
  return true;
}

void LinearConverter::convert(std::span<StoredPixel> stored, std::span<FloatPixel> linear) const {
  if (to_srgb_) {
    cmsDoTransform(to_srgb_.get(), stored.data(), stored.data(), static_cast<cmsUInt32Number>(stored.size()));
  } else if (inks_) {
    std::ranges::transform(stored, stored.begin(), without_inks);
  }
  for (std::size_t x = 0; x < stored.size(); ++x) {
    const std::array light{curves_[0][stored[x][0]], curves_[1][stored[x][1]], curves_[2][stored[x][2]]};
    const auto channel = [&](std::size_t i) {
      const float* row = matrix_ ? &(*matrix_)[3 * i] : nullptr;
      return std::clamp(row != nullptr ? row[0] * light[0] + row[1] * light[1] + row[2] * light[2] : light[i], 0.0F,
                        1.0F);
    };
    linear[x] = {channel(0), channel(1), channel(2), inks_ ? 1 : static_cast<float>(stored[x][3]) / stored_one};
  }
}

}  // namespace mandelreel
