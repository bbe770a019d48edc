#include "python/streams.h"

#include <pybind11/stl.h>

namespace mandelreel::python {

namespace {

const char* format_of(Depth depth) { return depth == Depth::bits8 ? "B" : depth == Depth::bits16 ? "H" : "f"; }

}  // namespace

Array::Array(const Pixels& pixels)
    : data(pixels.data),
      format(format_of(pixels.depth)),
      value_bytes(pixels.channel_stride),
      shape{pixels.height, pixels.width, 3},
      strides{pixels.row_stride, pixels.pixel_stride, pixels.channel_stride} {}

Array::Array(SampleArray samples) : format("d"), value_bytes(sizeof(double)), shape{samples.height, samples.width} {
  const pybind11::ssize_t pixel_bytes = value_bytes * samples.values_per_pixel;
  strides = {pixel_bytes * samples.width, pixel_bytes};
  if (samples.values_per_pixel > 1) {
    shape.push_back(samples.values_per_pixel);
    strides.push_back(value_bytes);
  }
  const auto values = std::make_shared<std::vector<double>>(std::move(samples.values));
  data = {values, values->data()};
}

struct FrameStream::State {
  Movie movie;
  Frames unread;
  Depth depth;
  std::int64_t frames_read = 0;
  std::optional<FrameReader> reader{};

  FrameReader& opened(Options options) {
    if (reader) return *reader;
    // A reader that is opened again counts its frames from where it starts.
    options.on_progress = [report = options.on_progress, before = frames_read](Status status) {
      if (status.frame_count > 0) {
        status.frames_done += before;
        status.frame_count += before;
        status.fraction = static_cast<double>(status.frames_done) / static_cast<double>(status.frame_count);
      }
      report(status);
    };
    return reader.emplace(movie.frames(unread, depth, options));
  }
};

FrameStream::FrameStream(Movie movie, Frames range, Depth depth, std::shared_ptr<Watch> watch)
    : watch_(std::move(watch)), state_(std::make_shared<State>(State{std::move(movie), range, depth})) {}

FrameStream::~FrameStream() {
  if (is_inherited() && state_->reader) leave_to_parent(state_);
}

std::unique_ptr<Task> FrameStream::open() {
  return Task::start(watch_, [state = state_](const Options& options) { state->opened(options); });
}

std::unique_ptr<Task> FrameStream::next() {
  // A stream that still has a reader was in use at the fork, and no task can start in this process.
  if (is_inherited() && !state_->reader) adopt();
  return Task::start(watch_, [state = state_](const Options& options) -> std::optional<Array> {
    const std::optional<Pixels> pixels = state->opened(options).next();
    if (!pixels) return std::nullopt;
    ++state->unread.first;
    ++state->frames_read;
    return Array(*pixels);
  });
}

void FrameStream::pause_for_fork() {
  // Ending a reader sets the watch's stop flag, so the flag is restored.
  const bool was_stopped = watch_->stopped;
  end_threads();
  watch_->stopped = was_stopped;
}

void FrameStream::end_threads() { state_->reader.reset(); }

PictureStream::~PictureStream() { close(); }

void PictureStream::close() {
  if (is_inherited()) leave_to_parent(encoder_);
  encoder_ = std::make_shared<std::optional<VideoEncoder>>();
}

std::shared_ptr<std::optional<VideoEncoder>> PictureStream::own_encoder() const {
  if (is_inherited())
    throw RenderError("this film was begun before the process was forked, and only the parent can write it");
  return encoder_;
}

std::unique_ptr<Task> PictureStream::open(const std::filesystem::path& output, const VideoEncoder::Settings& settings) {
  return Task::start(
      watch_, [=, encoder = own_encoder()](const Options& options) { encoder->emplace(output, settings, options); });
}

std::unique_ptr<Task> PictureStream::write(const pybind11::buffer& picture, Depth depth) {
  pybind11::buffer_info array = picture.request();
  if (array.ndim != 3 || array.shape[2] != 3 || array.format != format_of(depth))
    throw SceneError("a picture is an array of height, width and 3 channels, of the type that its depth names");
  const Pixels pixels{static_cast<int>(array.shape[1]),
                      static_cast<int>(array.shape[0]),
                      depth,
                      {std::shared_ptr<void>(), static_cast<std::byte*>(array.ptr)},
                      array.strides[0],
                      array.strides[1],
                      array.strides[2]};
  return Task::start(
      watch_, [pixels, encoder = own_encoder()](const Options&) { encoder->value().write(pixels); }, std::move(array));
}

std::unique_ptr<Task> PictureStream::finish() {
  return Task::start(watch_, [encoder = own_encoder()](const Options&) { encoder->value().finish(); });
}

void PictureStream::end_threads() { encoder_->reset(); }

}  // namespace mandelreel::python
