#pragma once
// Mandelreel's public API. Programs written against it keep working in later releases.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <vector>

namespace mandelreel {

/// The scene or an argument is wrong. The message gives the place and the remedy.
class SceneError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Something failed while working, such as a write to a full disk.
class RenderError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work was stopped through its `stop` token. A render's progress is saved.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// 8-bit sRGB, three bytes a pixel, row by row from the top.
struct Image {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgb;
};

struct Status {
  std::string stage;    ///< "surveying", "rendering" or "finishing".
  double fraction = 0;  ///< Of that stage's work.
  std::int64_t frames_done = 0;
};

/// The callbacks may come from any thread, one at a time.
struct Options {
  int threads = 0;  ///< 0 means one for each core.
  std::function<void(const Status&)> on_progress;
  std::function<void(const std::string&)> on_warning;
  std::stop_token stop;
};

/// A scene, read and checked. Copies share it, and threads may use it at once.
class Movie {
 public:
  /// Each setting is `KEY=VALUE`, as for `--set`.
  static Movie load(const std::filesystem::path& scene, const std::vector<std::string>& settings = {});
  /// Files that the text names are relative to the current folder.
  static Movie parse(const std::string& yaml, const std::vector<std::string>& settings = {});

  [[nodiscard]] int width() const;
  [[nodiscard]] int height() const;
  [[nodiscard]] double fps() const;
  [[nodiscard]] std::int64_t frame_count() const;

  /// As `mandelreel render`: the extension picks the format, and an unfinished render goes on.
  void render(const std::filesystem::path& output, const Options& options = {}) const;

  /// As `mandelreel frame`: the picture at a time in seconds.
  [[nodiscard]] Image frame(double time, const Options& options = {}) const;

 private:
  struct State;
  explicit Movie(std::shared_ptr<State> state);

  std::shared_ptr<State> state_;
};

/// Like "1.0.0".
const char* version();

}  // namespace mandelreel
