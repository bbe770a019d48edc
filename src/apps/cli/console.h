#pragma once

#include <mutex>

#include "base/control.h"
#include "base/stopwatch.h"
#include "mandelreel/mandelreel.h"

namespace mandelreel::cli {

/// Standard error: messages, and progress as a bar on a terminal or as occasional lines elsewhere.
class Console {
 public:
  /// A `quiet` console shows only warnings.
  explicit Console(bool quiet);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  /// A `Control` that shows progress and warnings here, and that Ctrl-C cancels.
  [[nodiscard]] Control control();
  /// The public API's `Options`, set to show progress and warnings here and to stop on Ctrl-C.
  [[nodiscard]] Options options();

  void warn(const std::string& message);
  /// Prints a line, unless the console is quiet.
  void say(const std::string& message);

 private:
  void show(const Progress& progress);
  void erase_bar();

  bool quiet_;
  bool terminal_;
  std::mutex mutex_;  ///< Lets threads report at once: guards standard error and the members below.
  std::size_t bar_length_ = 0;
  std::string stage_;
  std::int64_t first_frame_ = 0;
  Stopwatch in_stage_;
  Stopwatch since_shown_;
};

/// Makes Ctrl-C and SIGTERM cancel the work, and a file size limit an error in place of a signal.
void handle_signals();

}  // namespace mandelreel::cli
