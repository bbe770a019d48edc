#include "io/video/encoder_options.h"

#include <fmt/format.h>

#include <charconv>

#include "base/platform/programs.h"
#include "base/text.h"
#include "io/ffmpeg/av.h"
#include "io/video/stream_metadata.h"

namespace mandelreel {

namespace {

constexpr std::string_view rate_options = "b crf qp cq global_quality lossless";

struct ReservedOptions {
  std::string_view names;  ///< FFmpeg's option names, and those inside lists such as x264-params.
  std::string_view remedy;
};

/// The file's tags must describe the frames as they are made, so nothing else may set them.
constexpr std::array<ReservedOptions, 4> reserved_options{{
    {"color_trc transfer transfer-characteristics", "set video.transfer or video.hdr"},
    {"color_primaries colorspace color_range chroma_sample_location colorprim colormatrix chromaloc fullrange range "
     "color-primaries matrix-coefficients color-range",
     "leave it out, or set video.hdr for BT.2020"},
    {"video_size aspect sar", "use --size"},
    {"time_base framerate fps", "use --fps"},
}};

bool is_list(std::string_view name) { return name.ends_with("-params") || name == "x264opts"; }

void refuse_reserved(std::string_view name) {
  for (const auto& [names, remedy] : reserved_options) {
    if (has_word(names, name))
      throw InputError(fmt::format("the encoder option {} describes the frames, which it cannot change; {}",
                                   quoted_text(name), remedy));
  }
}

bool is_rate(const std::string& name, const std::string& value) {
  return has_word(rate_options, name) && (value != "0" || name == "qp" || name == "crf");
}

void check_rate(const std::string& name, const EncoderChoice& choice, const std::string& encoder) {
  const AVCodecID codec = avcodec_find_encoder_by_name(encoder.c_str())->id;
  const bool lossy = (avcodec_descriptor_get(codec)->props & AV_CODEC_PROP_LOSSY) != 0;
  const bool by_profile = (codec == AV_CODEC_ID_PRORES || codec == AV_CODEC_ID_DNXHD) && name == "b" &&
                          (codec == AV_CODEC_ID_PRORES || choice.options.contains("profile"));
  if (!lossy || by_profile)
    throw InputError(fmt::format("{} has a fixed quality, so the option {} would do nothing; leave it out", encoder,
                                 quoted_text(name)));
  if (name == "global_quality" && has_word("libx264 libx265 libsvtav1 libaom-av1 libvpx-vp9", encoder))
    throw InputError(fmt::format("{} ignores global_quality; use --crf", encoder));
  // These encoders take a bit rate beside a quality, as its upper bound.
  const bool bounds_quality =
      name == "b" && (encoder.starts_with("libvpx") || encoder == "libaom-av1" || encoder.ends_with("_nvenc"));
  if (name == "crf" ? choice.crf.has_value() : (choice.crf || choice.options.contains("crf")) && !bounds_quality)
    throw InputError(fmt::format(
        "crf and the encoder option {} both set the rate; give one of them, or bound a crf with maxrate and bufsize",
        quoted_text(name)));
}

/// SVT-AV1's major version, or 0 if the library does not say.
int svt_major_version() {
  using GetVersion = const char* (*)();
  const auto get = reinterpret_cast<GetVersion>(loaded_function("svt_av1_get_version"));
  std::string_view version = get != nullptr ? get() : "";
  if (version.starts_with('v')) version.remove_prefix(1);
  int major = 0;
  std::from_chars(version.data(), version.data() + version.size(), major);
  return major;
}

/// In a list the last value of a name wins, so ours go before the user's.
void put_first(const std::string& ours, std::string& list) { list = list.empty() ? ours : ours + ':' + list; }

}  // namespace

bool sets_rate(const EncoderChoice& choice) {
  return std::ranges::any_of(choice.options, [](const auto& option) { return has_word(rate_options, option.first); });
}

void add_user_options(const EncoderChoice& choice, Encoding& encoding) {
  for (const auto& [name, value] : choice.options) {
    if (is_pixel_format_option(name)) continue;
    refuse_reserved(name);
    for (const std::string_view item : words(is_list(name) ? std::string_view(value) : "", ":"))
      refuse_reserved(item.substr(0, item.find('=')));
    if (is_rate(name, value)) check_rate(name, choice, encoding.encoder);
    if (!choice.preset.empty() && (name == "preset" || name == "cpu-used"))
      throw InputError(
          fmt::format("--preset and the encoder option {} both set the speed; give one of them", quoted_text(name)));
    if (is_rate(name, value) && !choice.crf && !choice.options.contains("crf")) encoding.crf_is_replaced = true;
    std::string& kept = encoding.options[name];
    // Such a list already holds what splicing needs.
    kept = is_list(name) && !kept.empty() ? fmt::format("{}:{}", kept, value) : value;
  }
}

int svt_parallelism(int threads, int major_version) {
  if (major_version < 3) return threads;
  constexpr std::array most_threads_of_level{1, 2, 5, 11, 23};
  return 1 + static_cast<int>(std::ranges::lower_bound(most_threads_of_level, threads) - most_threads_of_level.begin());
}

av::Options library_options(const Encoding& encoding, Size size, int threads) {
  const std::string& library = encoding.encoder;
  av::Options options = encoding.options;
  if (encoding.crf_is_replaced) options.erase("crf");
  const auto asked = options.find("threads");
  if (asked != options.end() && !asked->second.starts_with("0") && !asked->second.starts_with("-"))
    std::from_chars(asked->second.data(), asked->second.data() + asked->second.size(), threads);
  // Slices, which version 3 of FFV1 adds, need a picture that can be cut.
  if (library == "ffv1" && size.short_side() < 16) options["level"] = "1";
  // Between keyframes Theora writes nothing for a frame that repeats the last, and such a frame would be lost.
  if (library == "libtheora") options.try_emplace("g", "1");
  if (library == "libx265") {
    // FFmpeg's thread count is how many frames x265 works on at once. Its pool would still take every core.
    put_first(fmt::format("pools={}:frame-threads=0{}", threads, x265_light_parameters(encoding)),
              options["x265-params"]);
  }
  if (library == "libsvtav1") {
    // FFmpeg's wrapper reads a CRF of 0 as unset, and 1 is the library's best.
    if (const auto crf = options.find("crf"); crf != options.end() && crf->second == "0") crf->second = "1";
    // SVT-AV1 ignores FFmpeg's thread count.
    put_first(fmt::format("lp={}", svt_parallelism(threads, svt_major_version())), options["svtav1-params"]);
  }
  return options;
}

}  // namespace mandelreel
