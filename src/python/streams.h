#pragma once
// The engine's objects that keep threads between calls. Each starts its calls as `Task`s.

#include "python/task.h"

namespace mandelreel::python {

/// Hands a picture or some samples to NumPy through the buffer protocol, with nothing copied. pybind11's own arrays
/// depend on NumPy's version, and deadlock if two threads are the first to make one.
struct Array {
  std::shared_ptr<void> data;
  std::string format;  ///< The type of a value, as Python's `struct` module names it.
  pybind11::ssize_t value_bytes = 0;
  std::vector<pybind11::ssize_t> shape;
  std::vector<pybind11::ssize_t> strides;  ///< In bytes.

  explicit Array(const Pixels& pixels);
  explicit Array(SampleArray samples);
};

/// A film's frames in order. The stream ends its threads before a fork, and both processes can go on from the next
/// frame.
class FrameStream final : public ThreadOwner {
 public:
  FrameStream(Movie movie, Frames range, Depth depth, std::shared_ptr<Watch> watch);
  FrameStream(const FrameStream&) = delete;
  FrameStream& operator=(const FrameStream&) = delete;
  ~FrameStream() override;

  /// Checks the range, and starts to make frames.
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

/// A `VideoEncoder`, which only the process that made it may use.
class PictureStream final : public ThreadOwner {
 public:
  explicit PictureStream(std::shared_ptr<Watch> watch) : watch_(std::move(watch)) {}
  PictureStream(const PictureStream&) = delete;
  PictureStream& operator=(const PictureStream&) = delete;
  ~PictureStream() override;

  std::unique_ptr<Task> open(const std::filesystem::path& output, const VideoEncoder::Settings& settings);
  /// Starts a task that encodes a picture: an array of height × width × 3 values of the type that `depth` names.
  std::unique_ptr<Task> write(const pybind11::buffer& picture, Depth depth);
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
