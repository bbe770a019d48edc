#pragma once
// The Python module's two streams: `FrameStream` gives rendered frames to Python, and `PictureStream` takes Python's
// pictures and encodes them. A method that returns a `Task` starts its work on another thread, and Python waits on the
// task for the result. A stream's `Watch` collects its progress and warnings, and holds its stop flag.

#include "python/task.h"

namespace mandelreel::python {

/// Hands a picture, or the fractal's raw values at each pixel (such as iteration counts), to NumPy through the buffer
/// protocol, with nothing copied. pybind11's own arrays depend on NumPy's version, and deadlock if two threads are the
/// first to make one.
struct Array {
  std::shared_ptr<void> data;
  std::string format;  ///< The type of a value, as Python's `struct` module names it.
  pybind11::ssize_t value_bytes = 0;
  std::vector<pybind11::ssize_t> shape;
  std::vector<pybind11::ssize_t> strides;  ///< In bytes.

  explicit Array(const Pixels& pixels);
  explicit Array(SampleArray samples);
};

/// Renders a range of a movie's frames for Python to read in order. `depth` is their bit depth: 8, 16 or float. The
/// stream ends its threads before the process forks, and parent and child can each go on from the next frame.
class FrameStream final : public ThreadOwner {
 public:
  FrameStream(Movie movie, Frames range, Depth depth, std::shared_ptr<Watch> watch);
  FrameStream(const FrameStream&) = delete;
  FrameStream& operator=(const FrameStream&) = delete;
  ~FrameStream() override;

  /// Starts a task that checks the range of frames and begins to render them in the background.
  std::unique_ptr<Task> open();
  /// Starts a task that gives the next frame as an `Array`, or None after the last.
  std::unique_ptr<Task> next();

  void pause_for_fork() override;
  void end_threads() override;

 private:
  struct State;

  std::shared_ptr<Watch> watch_;
  std::shared_ptr<State> state_;
};

/// Encodes pictures that Python supplies into a video file, through a `VideoEncoder`. In a forked child, `open`,
/// `write` and `finish` throw `RenderError`, since the encoder's threads and its file belong to the parent.
class PictureStream final : public ThreadOwner {
 public:
  explicit PictureStream(std::shared_ptr<Watch> watch) : watch_(std::move(watch)) {}
  PictureStream(const PictureStream&) = delete;
  PictureStream& operator=(const PictureStream&) = delete;
  ~PictureStream() override;

  std::unique_ptr<Task> open(const std::filesystem::path& output, const VideoEncoder::Settings& settings);
  /// Starts a task that encodes a picture: an array of height × width × 3 values of the type that `depth` names.
  std::unique_ptr<Task> write(const pybind11::buffer& picture, Depth depth);
  /// Starts a task that completes the video file.
  std::unique_ptr<Task> finish();
  /// Lets go of the encoder, which removes its unfinished file once no call is using it.
  void close();

  void end_threads() override;

 private:
  /// The encoder. Throws `RenderError` in a forked child.
  [[nodiscard]] std::shared_ptr<std::optional<VideoEncoder>> own_encoder() const;

  std::shared_ptr<Watch> watch_;
  std::shared_ptr<std::optional<VideoEncoder>> encoder_ = std::make_shared<std::optional<VideoEncoder>>();
};

}  // namespace mandelreel::python
