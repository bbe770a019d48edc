#pragma once

#include <mutex>

#include "base/control.h"
#include "base/stopwatch.h"
#include "mandelreel/mandelreel.h"

namespace mandelreel::cli {

/// Standard error: messages, and progress as a bar on a terminal or as occasional lines elsewhere.
class Console {
 public:
  /// Quiet still shows warnings.
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  /// Its work is cancelled by Ctrl-C.
  [[nodiscard]] Control control();
  /// The same for the public API.
  [[nodiscard]] Options options();

  void warn(const std::string& message);
  void say(const std::string& message);

 private:
  void show(const Progress& progress);
  void erase_bar();

  bool quiet_;
  bool terminal_;
  std::mutex mutex_;
  bool bar_shown_ = false;
  std::string stage_;
  std::int64_t first_frame_ = 0;
  Stopwatch in_stage_;
  Stopwatch since_shown_;
};

/// Makes SIGINT and SIGTERM cancel the work, and a file size limit an error in place of a signal.
void handle_signals();

}  // namespace mandelreel::cli
