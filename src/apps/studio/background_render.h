#pragma once

#include <mutex>
#include <thread>

#include "jobs/export/render_request.h"

namespace mandelreel {

/// One render at a time, on a thread of its own.
class BackgroundRender {
 public:
  enum class Phase { idle, running, done, stopped, failed };

  struct Status {
    Phase phase = Phase::idle;
    Progress progress;
    double seconds_left = 0;  ///< 0 until it can be told.
    std::string message;
    Path film;  ///< Once it is done.
  };

  BackgroundRender() = default;
  BackgroundRender(const BackgroundRender&) = delete;
  BackgroundRender& operator=(const BackgroundRender&) = delete;
  ~BackgroundRender();

  /// Throws `InputError` if one is running.
  void start(Scene scene, const Path& output, int threads);
  /// Its work is kept, as after Ctrl-C.
  void stop() { stopping_ = true; }

  [[nodiscard]] Status status() const;

 private:
  void run(Scene scene, const Path& output, int threads);

  mutable std::mutex mutex_;
  Status status_;
  std::atomic<bool> stopping_ = false;
  std::thread thread_;
};

}  // namespace mandelreel
