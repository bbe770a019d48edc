#include <fmt/format.h>

#include "api/calls.h"
#include "base/text.h"
#include "base/threads/work_queues.h"
#include "io/video/video_writer.h"
#include "jobs/export/write_output.h"
#include "render/output/quantise.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

/// A table of the linear light of each sRGB value that the integer type `Level` can hold.
template <class Level>
const std::vector<float>& light_of_levels() {
  static const std::vector<float> table = [] {
    std::vector<float> light(std::size_t{std::numeric_limits<Level>::max()} + 1);
    for (std::size_t level = 0; level < light.size(); ++level)
      light[level] =
          static_cast<float>(to_linear(Srgb{static_cast<double>(level) / std::numeric_limits<Level>::max(), 0, 0}).x);
    return light;
  }();
  return table;
}

/// The pixels as linear light. The right and bottom edges are repeated beyond the picture, for an encoder that needs an
/// even size.
template <class Value, class Light>
LinearImage image_of(const Pixels& pixels, const Light& light) {
  return [&pixels, light](const Rect& region, const BlockSink& sink) {
    for_each_block(region, [&](Block& block) {
      for (int row = 0; row < 3 * block.rect.height; ++row) {
        const int y = std::min(block.rect.y + row / 3, pixels.height - 1);
        for (int x = 0; x < block.rect.width; ++x)
          block.row(row % 3, row / 3)[x] =
              light(pixels.at<Value>(std::min(block.rect.x + x, pixels.width - 1), y, row % 3));
      }
      sink(block);
    });
  };
}

template <class Level>
LinearImage image_of_levels(const Pixels& pixels) {
  return image_of<Level>(pixels, [&table = light_of_levels<Level>()](Level level) { return table[level]; });
}

LinearImage image_of(const Pixels& pixels) {
  if (pixels.depth == Depth::bits8) return image_of_levels<std::uint8_t>(pixels);
  if (pixels.depth == Depth::bits16) return image_of_levels<std::uint16_t>(pixels);
  return image_of<float>(pixels, [](float light) { return light > 0 ? std::min(light, 1.0F) : 0.0F; });
}

/// A scene of one long shot stands for the pictures, so that the output is checked and fitted as a render's is.
RenderSetup setup_for(Size size, const RenderRequest& request, const VideoEncoder::Settings& settings,
                      const Notify& notify) {
  std::vector<Override> overrides{{"video.size", fmt::format("{}x{}", size.width, size.height), "the size"},
                                  {"video.fps", fmt::format("{}", settings.fps), "fps"}};
  if (!settings.audio.empty()) overrides.push_back({"video.audio", yaml_quoted(settings.audio.string()), "audio"});
  const Film film = parse_scene("video: {duration: 100}\nkeyframes: [{}]", "the pictures", overrides);
  RenderSetup setup = set_up_render(film, request, notify);
  if (setup.film.video.fps != film.video.fps)
    throw InputError(fmt::format("browsers cannot play this format at {:.4g} fps; give at most {:.4g}", settings.fps,
                                 setup.film.video.fps.value()));
  return setup;
}

}  // namespace

struct VideoEncoder::State {
  /// The encoding state, which is made when the first picture gives the size.
  struct Stream {
    Stream(Size given, RenderSetup fitted, const Path& output, const Control& control)
        : size(given),
          setup(std::move(fitted)),
          work(WorkFolder::beside(output), "pictures", control.notify),
          file(work.path() / "piece", work.path()),
          writer(file, {setup.encoding.value(), setup.film.video.size, setup.film.video.fps}, thread_count()) {}

    Size size;
    RenderSetup setup;
    WorkFolder work;
    PendingFile file;
    VideoWriter writer;
    std::int64_t frames = 0;
    WorkQueues encoding{1, 3};
  };

  State(const Path& output, Settings given, const Options& options)
      : settings(std::move(given)), request(request_for(output, {.encoder = settings.encoder})), call(options) {}

  Settings settings;
  RenderRequest request;
  Call call;
  std::optional<Stream> stream;
};

VideoEncoder::VideoEncoder(const std::filesystem::path& output, const Settings& settings, const Options& options)
    : state_(std::make_unique<State>(output, settings, options)) {
  if (!container_of(output))
    throw SceneError(fmt::format("cannot tell what to make of '{}'; end it in .mp4, .mov, .webm, .mkv, .gif or .webp",
                                 output.string()));
  translated([&] { prepare_output(output); });
}

VideoEncoder::VideoEncoder(VideoEncoder&& other) noexcept = default;
VideoEncoder& VideoEncoder::operator=(VideoEncoder&& other) noexcept = default;
VideoEncoder::~VideoEncoder() = default;

void VideoEncoder::write(const Pixels& pixels) {
  state_->call.run([&](const Control& control) {
    control.cancel.check();
    const Size size{pixels.width, pixels.height};
    if (!state_->stream)
      state_->stream.emplace(size, setup_for(size, state_->request, state_->settings, control.notify),
                             state_->request.output, control);
    State::Stream& stream = state_->stream.value();
    if (size != stream.size)
      throw InputError(fmt::format("picture {} is {}x{}, and the first was {}x{}; make them all one size",
                                   stream.frames, size.width, size.height, stream.size.width, stream.size.height));
    const Rect whole = all_of(stream.setup.film.video.size);
    const auto raster = std::make_shared<Raster>(stream.setup.pixel_format(), whole);
    quantise(image_of(pixels), whole, pixels.depth != Depth::bits8, *raster);
    stream.encoding.push(0, [&stream, raster] { stream.writer.write(raster); });
    control.progress({"encoding", 0, ++stream.frames});
  });
}

void VideoEncoder::finish() {
  state_->call.run([&](const Control& control) {
    if (!state_->stream) throw InputError("there are no pictures to encode; give at least one");
    State::Stream& stream = state_->stream.value();
    stream.encoding.drain();
    stream.writer.finish();
    Film& film = stream.setup.film;
    const RenderRequest& request = state_->request;
    film.video.duration = static_cast<double>(stream.frames) / film.video.fps.value();
    const OutputSpec spec{.output = request.output,
                          .size = film.video.size,
                          .format = {stream.setup.container.value(), request.encoder.crf, request.max_bytes},
                          .sound = sound_cut_of(film),
                          .sound_to = film.duration(),
                          .sound_digest = film.video.audio ? sound_digest_of(sound_cut_of(film).value()) : "",
                          .verify_segments = [] {}};
    write_output({{{stream.file.path(), stream.frames}}, film.video.fps}, spec, stream.work, control);
    state_->stream.reset();
  });
}

}  // namespace mandelreel
