#pragma once

#include <string>
#include <vector>

namespace mandelreel::av {

/// Collects the warnings and errors that FFmpeg logs on this thread during this object's lifetime. Those messages often
/// give the only true reason for a failure, or the only sign that an option was ignored.
class LogCapture {
 public:
  LogCapture();
  LogCapture(const LogCapture&) = delete;
  LogCapture& operator=(const LogCapture&) = delete;
  ~LogCapture();

  struct Line {
    std::string text;
    bool error = false;
  };
  [[nodiscard]] const std::vector<Line>& lines() const { return lines_; }

 private:
  std::vector<Line> lines_;
};

}  // namespace mandelreel::av
