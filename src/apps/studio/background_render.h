#pragma once

#include <mutex>
#include <thread>

#include "base/control.h"
#include "base/files.h"
#include "mandelreel/mandelreel.h"

namespace mandelreel {

/// Runs the studio's video renders, one at a time, on a thread of its own.
class BackgroundRender {
 public:
  enum class Phase { idle, running, done, stopped, failed };

  struct Status {
    Phase phase = Phase::idle;
    Progress progress;
    double seconds_left = 0;  ///< An estimate for the present stage, or 0 until there is one.
    std::string message;      ///< The outcome, for the user, once the render has ended.
    Path film;                ///< The video that was written. Empty unless the phase is `done`.
  };

  BackgroundRender() = default;
  BackgroundRender(const BackgroundRender&) = delete;
  BackgroundRender& operator=(const BackgroundRender&) = delete;
  ~BackgroundRender();

  /// Throws `InputError` if a render is running.
  void start(Movie movie, const Path& output, int threads);
  /// Cancels the render. Its saved work is kept for resuming, as after Ctrl-C.
  void stop() { stopping_ = true; }

  [[nodiscard]] Status status() const;

 private:
  void run(const Movie& movie, const Path& output, int threads);

  mutable std::mutex mutex_;  ///< Guards `status_`.
  Status status_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace mandelreel
