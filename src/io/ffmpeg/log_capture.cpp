#include "io/ffmpeg/log_capture.h"

extern "C" {
#include <libavutil/log.h>
}

#include <array>
#include <cstdio>

#include "base/text.h"

namespace mandelreel::av {

namespace {

std::vector<LogCapture::Line>*& captured() {
  thread_local std::vector<LogCapture::Line>* lines = nullptr;
  return lines;
}

void log_line(void* source, int level, const char* format, va_list values) {
  if (captured() == nullptr) return av_log_default_callback(source, level, format, values);
  std::array<char, 512> text{};
  if (level <= AV_LOG_WARNING && std::vsnprintf(text.data(), text.size(), format, values) > 0)
    captured()->push_back({std::string(trim(text.data())), level <= AV_LOG_ERROR});
}

}  // namespace

LogCapture::LogCapture() {
  av_log_set_callback(log_line);
  captured() = &lines_;
}

LogCapture::~LogCapture() { captured() = nullptr; }

}  // namespace mandelreel::av
