#include "apps/cli/console.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <utility>

#include "base/text.h"

namespace mandelreel::cli {
namespace {

constexpr double seconds_between_bars = 0.1;
constexpr double seconds_between_lines = 10;
constexpr int bar_width = 20;
constexpr unsigned seconds_to_stop = 1;

std::atomic<bool> interrupted = false;

void put(const std::string& text) { static_cast<void>(std::fputs(text.c_str(), stderr)); }

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

void handle_signals() {
  // A slow encoder cannot be hurried. Saved work is safe at every instant, so we need not wait for it.
  static_cast<void>(std::signal(SIGALRM, [](int) { _exit(130); }));
  for (const int stop : {SIGINT, SIGTERM}) {
    static_cast<void>(std::signal(stop, [](int) {
      if (interrupted.exchange(true)) _exit(130);
      alarm(seconds_to_stop);
    }));
  }
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

Console::Console(bool quiet) : quiet_(quiet), terminal_(isatty(STDERR_FILENO) != 0) {}

Console::~Console() { erase_bar(); }

Control Console::control() {
  return {Cancel(interrupted), [this](const Progress& progress) { show(progress); },
          [this](const std::string& message) { warn(message); }};
}

Options Console::options() {
  return {.on_progress =
              [this](const Status& now) {
                show({now.stage, now.fraction, now.frames_done, now.frame_count, now.zoom});
              },
          .on_warning = [this](const std::string& message) { warn(message); },
          .stop_flag = &interrupted};
}

void Console::erase_bar() {
  if (std::exchange(bar_shown_, false)) put("\r\x1b[K");
}

void Console::warn(const std::string& message) {
  const std::lock_guard lock(mutex_);
  erase_bar();
  put(message + '\n');
}

void Console::say(const std::string& message) {
  if (!quiet_) warn(message);
}

void Console::show(const Progress& progress) {
  const std::lock_guard lock(mutex_);
  if (std::exchange(stage_, progress.stage) != progress.stage) {
    in_stage_.lap();
    first_frame_ = progress.frames_done;
  }
  if (quiet_ || (since_shown_.seconds() < (terminal_ ? seconds_between_bars : seconds_between_lines) &&
                 (!terminal_ || progress.fraction > 0)))
    return;
  since_shown_.lap();

  const double seconds = in_stage_.seconds();
  const double fraction = std::clamp(progress.fraction, 0.0, 1.0);
  std::string facts = fraction > 0 ? fmt::format("{:3.0f}%", fraction * 100) : "";
  if (progress.frame_count > 0) facts += fmt::format("  frame {}/{}", progress.frames_done, progress.frame_count);
  if (!progress.zoom.empty()) facts += "  zoom " + progress.zoom;
  if (progress.frame_count > 0 && seconds > 0.5)
    facts += fmt::format("  {:.1f} fps", static_cast<double>(progress.frames_done - first_frame_) / seconds);
  if (const double left = progress.seconds_left(seconds); left > 0)
    facts += fmt::format("  {} left", describe_duration(left));
  if (!terminal_) return put(fmt::format("{} {}\n", stage_, facts));

  const std::size_t width = terminal_width() - 1;
  const auto room = static_cast<std::size_t>(std::clamp(static_cast<int>(width) - 75, 4, bar_width));
  const std::string filled(static_cast<std::size_t>(fraction * static_cast<double>(room)), '#');
  put("\r" + fmt::format("{} [{:-<{}}] {}", stage_, filled, room, facts).substr(0, width) + "\x1b[K");
  bar_shown_ = true;
}

}  // namespace mandelreel::cli
