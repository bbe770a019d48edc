#include "jobs/export/render_request.h"

#include <fmt/format.h>

#include "base/digest.h"
#include "compat/unfinished_work.h"
#include "io/video/animation.h"
#include "io/video/encoder_trial.h"
#include "io/video/soundtrack.h"
#include "jobs/checkpoint/fingerprint.h"
#include "jobs/checkpoint/frame_pattern.h"
#include "jobs/checkpoint/part_record.h"
#include "jobs/checkpoint/sequence_store.h"
#include "jobs/checkpoint/work_folder.h"
#include "jobs/export/passes.h"
#include "scene/format/named_files.h"

namespace mandelreel {
namespace {

constexpr int shared_long_side = 480;
constexpr int max_webp_side = 16383;
/// FFmpeg takes no picture whose sides, each with this margin, multiply to more than this.
constexpr int area_margin = 129;
constexpr double max_video_area = (1 << 28) - 1;

void check_length(const Film& film) {
  if (film.frame_count() > 0) return;
  if (!film.lists_shots && film.shots.front().keyframes.size() == 1 && !film.video.duration) {
    throw InputError(
        film.shots.front().keyframes.front().place,
        "a scene with one keyframe is a still; use 'mandelreel frame' for a picture, or set video.duration");
  }
  throw InputError(film.all_keyframes().back().place,
                   "the video is shorter than one frame; make it longer, or raise video.fps");
}

void check_selection(const Film& film, const RenderRequest& request) {
  const std::int64_t total = film.frame_count();
  if (request.frames && request.part) throw InputError("--frames and --part both choose frames; give one of them");
  if (request.frames && (request.frames->first >= total || request.frames->count() <= 0)) {
    throw InputError(fmt::format("--frames chooses none; give A:B with A below B, and within the video's 0:{}", total));
  }
  if (request.part && request.part->count > total)
    throw InputError(fmt::format("the video has only {} frames; use that many parts or fewer", total));
}

void fit_animation(Video& video, Container container, const RenderRequest& request, const Notify& notify) {
  if (video.hdr != Hdr::none)
    throw InputError("a GIF or WebP cannot hold HDR; write an .mp4, or add --set video.hdr=none");
  if (request.part)
    throw InputError("parts of a GIF or WebP cannot be joined; write the parts as .mkv, then join them with -o x.gif");
  if (!video.size_place) video.size = fitted(video.size, shared_long_side);
  if (container == Container::gif && video.fps.value() > most_gif_fps) {
    notify(
        fmt::format("browsers cannot play a GIF at {:.4g} fps, so it is made at {}", video.fps.value(), most_gif_fps));
    video.fps = {most_gif_fps, 1};
  }
}

void limit_webp_rate(FrameRate& fps, const Notify& notify) {
  if (fps.value() <= most_webp_fps) return;
  notify(fmt::format("browsers cannot play a WebP at {:.4g} fps, so it is made at {}", fps.value(), most_webp_fps));
  fps = {most_webp_fps, 1};
}

void make_even(Size& size, std::string_view needing, const Notify& notify) {
  const Size even = size.even();
  if (even != size)
    notify(fmt::format("{} needs an even size, so {}x{} becomes {}x{}", needing, size.width, size.height, even.width,
                       even.height));
  size = even;
}

/// Sets upper bounds on the HDR light levels, in nits. Exact levels are not known, since a stream's first frame is
/// encoded before its last is drawn.
void bound_light(const Film& film, Encoding& encoding) {
  const Music& music = film.music;
  double brightness = 0;
  bool glints = music.moves(DriveTarget::gloss);
  bool glows = music.moves(DriveTarget::glow);
  for (const Keyframe& key : film.all_keyframes()) {
    brightness = std::max(brightness, key.colouring.brightness);
    glints |= key.colouring.gloss > 0;
    glows |= key.colouring.glow > 0;
  }
  for (const Drive& drive : music.drives)
    brightness += drive.drive == DriveTarget::brightness ? std::max(0.0, drive.by) : 0;
  // Relief's own sheen adds a little, a halo up to one white, and glints cover a small part of a picture.
  const auto nits = [&](double whites) {
    return static_cast<int>(
        std::ceil(std::clamp(hdr_white * brightness * (whites + (glows ? 1.02 : 0.02)), hdr_white, hdr_peak)));
  };
  encoding.most_light = nits(glints ? 5 : 1);
  encoding.most_mean_light = nits(glints ? 1.5 : 1);
}

void choose_output(RenderSetup& setup, const RenderRequest& request, const Notify& notify) {
  Video& video = setup.film.video;
  if (setup.container) {
    Encoding& encoding = setup.encoding.emplace(choose_encoding(*setup.container, request.encoder, video, notify));
    if (video.projection == Projection::sphere && (setup.container == Container::mov || is_animation(*setup.container)))
      notify(fmt::format("a {} file cannot be marked as 360°, so players will show it flat; an .mp4, .webm or .mkv can",
                         extension_of(request.output)));
    if (video.hdr == Hdr::pq) bound_light(setup.film, encoding);
    if (request.encoder.is_advanced()) encoding = tried_encoding(encoding, video, request.output);
    if (encoding.even_size) make_even(video.size, encoding.encoder, notify);
    return;
  }
  if (request.encoder.is_advanced())
    throw InputError("--encoder and --encoder-option are for a video file; leave them out, or write an .mp4 or .mkv");
  if (!request.encoder.is_default())
    notify(fmt::format("{} frames have no use for --codec, --crf or --preset",
                       setup.piped                              ? "Y4M"
                       : extension_of(request.output) == ".exr" ? "EXR"
                       : extension_of(request.output) == ".npy" ? "NumPy"
                                                                : "PNG"));
  if (setup.piped) return make_even(video.size, "Y4M", notify);
  static_cast<void>(FramePattern(request.output));
  setup.counts = extension_of(request.output) == ".npy";
  if (setup.counts) {
    setup.film.of_counts = true;
    return;
  }
  if (extension_of(request.output) == ".exr") video.bits = 32;
  if (video.bits != 32 && video.hdr != Hdr::none)
    throw InputError("PNG frames cannot hold HDR; write frames/%05d.exr or an .mp4, or add --set video.hdr=none");
}

/// Leaves out the alpha and the passes that the output cannot hold.
void fit_extra_channels(RenderSetup& setup, const RenderRequest& request, const Notify& notify) {
  Video& video = setup.film.video;
  if (video.alpha && (setup.piped || (setup.encoding && !setup.encoding->alpha)))
    notify(
        "this output has no alpha, so what is clear is black; write a .mov, .webm, .mkv, .webp or .gif with no HDR or "
        "encoder settings, or PNG or EXR frames");
  video.alpha &= setup.encoding ? setup.encoding->alpha : !setup.piped && !setup.counts;
  if (!setup.piped && extension_of(request.output) == ".exr") return check_passes(setup.film);
  if (!video.passes.empty()) notify("video.passes are left out; write frames/%05d.exr to keep them");
  video.passes.clear();
}

void keep_encoder_if_begun(RenderSetup& setup, const RenderRequest& request, const Notify& notify) {
  const auto encoder = setup.encoding ? compat::earlier_encoder(request.encoder, *setup.encoding) : std::nullopt;
  if (!encoder) return;
  const std::optional<StoredPlan> plan = read_plan(request.plan);
  const auto is_begun = [&](const RenderSetup& each) {
    return std::ranges::any_of(each.earlier.and_current(each.fingerprint), [&](const std::string& known) {
      return plan ? plan->fingerprint == known : WorkFolder::holds(work_folder_of(setup, request), known);
    });
  };
  if (is_begun(setup) || (!plan && !std::filesystem::exists(work_folder_of(setup, request)))) return;
  RenderRequest earlier_request = request;
  earlier_request.encoder = encoder->choice;
  const std::optional<RenderSetup> earlier = possible_setup(setup.film, earlier_request);
  if (!earlier || !is_begun(*earlier)) return;
  setup = *earlier;
  notify(encoder->notice);
}

void check_sound(RenderSetup& setup, const Notify& notify) {
  std::optional<Soundtrack>& audio = setup.film.video.audio;
  if (!audio) return;
  if (!setup.container || is_animation(*setup.container)) {
    notify("this format has no sound, so the soundtrack is left out");
    return audio.reset();
  }
  check_soundtrack(*audio);
  audio_encoder_for(*setup.container);
  setup.sound_digest = sound_digest_of(sound_cut_of(setup.film).value());
  if (const auto& song = setup.film.music.song; song && Digest().add_file(audio->file).value() != song->digest())
    throw InputError(audio->place, "this song has changed since the scene was read; run the same command again");
}

void check_output_is_no_input(const RenderSetup& setup, const RenderRequest& request) {
  if (setup.piped) return;
  std::vector<Path> inputs = input_files(setup.film);
  inputs.push_back(request.plan);
  if (setup.container) return refuse_to_replace(inputs, request.output);
  const FramePattern pattern(request.output);
  for (const Path& input : inputs) {
    const std::optional<std::int64_t> frame = pattern.frame_named(followed(input).filename().string());
    if (frame && *frame < setup.film.frame_count()) refuse_to_replace({&input, 1}, pattern.path(*frame));
  }
}

}  // namespace

std::optional<RenderSetup> possible_setup(const Film& film, const RenderRequest& request) {
  try {
    return set_up_render(film, request, [](const std::string&) {});
  } catch (const InputError&) {
    return std::nullopt;
  }
}

Size fitted(Size size, int long_side) {
  const double scale = std::min(1.0, static_cast<double>(long_side) / std::max(size.width, size.height));
  const auto scaled = [&](int side) { return std::max(1, static_cast<int>(std::lround(side * scale))); };
  return {scaled(size.width), scaled(size.height)};
}

TimeSpan chosen_seconds(const Film& film, std::optional<double> from, std::optional<double> to, const Notify& notify) {
  if (!from && !to) return {0, film.duration()};
  const double length = film.length();
  const TimeSpan span{from.value_or(0), std::min(to.value_or(length), length)};
  if (!(span.from >= 0 && span.from < span.to))
    throw InputError(
        fmt::format("--from and --to choose nothing; give times in order, within the video's {:g} s", length));
  if (to > length + 1e-6) notify(fmt::format("--to is after the video's end, so the output ends at {:g} s", length));
  return span;
}

void choose_frames_by_time(const Film& film, std::optional<double> from, std::optional<double> to,
                           RenderRequest& request, const Notify& notify) {
  if (!from && !to) return;
  if (request.frames || request.part)
    throw InputError("--from and --to choose frames, as --frames and --part do; give one of them");
  const TimeSpan span = chosen_seconds(film, from, to, notify);
  // The format may lower the rate.
  const double fps = set_up_render(film, request, [](const std::string&) {}).film.video.fps.value();
  const auto first = static_cast<std::int64_t>(span.from * fps + 1e-6);
  request.frames = {first, std::max<std::int64_t>(first + 1, std::llround(span.to * fps))};
}

Path work_folder_of(const RenderSetup& setup, const RenderRequest& request) {
  if (setup.container) return WorkFolder::beside(request.output);
  return SequenceStore::work_folder(request.output, request.frames.value_or(FrameRange{}),
                                    request.part.value_or(Part{}));
}

RenderSetup set_up_render(Film film, const RenderRequest& request, const Notify& notify) {
  RenderSetup setup{std::move(film), request.pipe ? std::nullopt : container_of(request.output), std::nullopt, "",
                    request.pipe != nullptr};
  Video& video = setup.film.video;
  const bool animation = setup.container && is_animation(*setup.container);
  if (request.max_bytes && !animation)
    throw InputError("--max-size is for .gif and .webp; for a video, raise --crf or lower --size");
  if (animation) fit_animation(video, *setup.container, request, notify);
  if (const int most = setup.container == Container::webp ? max_webp_side : max_video_side;
      std::max(video.size.width, video.size.height) > most) {
    throw InputError(
        video.size_place.value_or(Place{}),
        fmt::format("a video's sides are at most {}; choose a smaller size, or use 'frame' for a poster", most));
  }
  if (setup.container &&
      Size{video.size.width + area_margin, video.size.height + area_margin}.area() > max_video_area) {
    throw InputError(
        video.size_place.value_or(Place{}),
        "a video's frames are at most about 264 million pixels; choose a smaller size, or write frames/%05d.png");
  }
  choose_output(setup, request, notify);
  fit_extra_channels(setup, request, notify);
  if (video.transfer != TransferTag::srgb && (!setup.container || animation))
    notify("this format has no tag for video.transfer, so it does nothing");
  if (video.pause > 0 && !animation && !request.part && !request.frames)
    notify("video.pause is for a GIF or WebP, and is left out; video.duration holds a video's last picture");
  const compat::IsBegun begun = [&](const Film& each) {
    return WorkFolder::holds(work_folder_of(setup, request), fingerprint_of(each, request.direct, setup.encoding));
  };
  if (!setup.piped) compat::keep_dust_if_begun(setup.film, begun, request.part || request.frames, notify);
  if (setup.container == Container::webp && !compat::keeps_fast_webp_rate(setup.film, begun))
    limit_webp_rate(video.fps, notify);
  const auto has_samples = [](const Shot& shot) { return shot.fractal.capabilities().escape_times; };
  if (!request.cache.empty() && std::ranges::none_of(setup.film.shots, has_samples))
    notify(
        fmt::format("{} has no samples to keep, so --cache does nothing", source_kind(setup.film.shots.front()).name));
  check_length(setup.film);
  check_selection(setup.film, request);
  check_output_is_no_input(setup, request);
  check_sound(setup, notify);
  setup.fingerprint = fingerprint_of(setup.film, request.direct, setup.encoding);
  setup.earlier = earlier_fingerprints_of(setup.film, request.direct, setup.encoding);
  keep_encoder_if_begun(setup, request, notify);
  return setup;
}

}  // namespace mandelreel
