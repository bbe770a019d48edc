#include "apps/cli/console.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/platform/terminal.h"
#include "base/text.h"

namespace mandelreel::cli {
namespace {

constexpr double seconds_between_bars = 0.1;
constexpr double seconds_between_lines = 10;
constexpr int bar_width = 20;

std::atomic<bool> interrupted = false;

void put(const std::string& text) { write_to(Stream::errors, text); }

}  // namespace

// A slow encoder cannot be hurried. Saved work is safe at every instant, so the program need not wait for it.
void handle_signals() { on_interrupt_set(interrupted); }

Console::Console(bool quiet) : quiet_(quiet), terminal_(is_terminal(Stream::errors)) {}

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
  if (bar_length_ > 0) put('\r' + std::string(std::exchange(bar_length_, 0), ' ') + '\r');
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

  const std::size_t width = terminal_width().value_or(80) - 1;
  const auto room = static_cast<std::size_t>(std::clamp(static_cast<int>(width) - 75, 4, bar_width));
  const std::string filled(static_cast<std::size_t>(fraction * static_cast<double>(room)), '#');
  // Spaces cover the last bar, since not every console of Windows knows the code that clears a line.
  const std::string bar = fmt::format("{} [{:-<{}}] {}", stage_, filled, room, facts).substr(0, width);
  put(fmt::format("\r{:<{}}", bar, std::min(std::exchange(bar_length_, bar.size()), width)));
}

}  // namespace mandelreel::cli
