#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>

#include "base/cancel.h"
#include "mandelreel/mandelreel.h"

namespace mandelreel {

/// The most frames that may wait for their reader.
constexpr std::size_t most_waiting_frames = 4;

/// The bounded queue behind `FrameReader`, which hands frames from the rendering threads to the caller's thread.
class FrameQueue {
 public:
  /// Adds a picture, waiting for room if need be. Throws `Cancelled` once the queue is abandoned.
  void push(Pixels pixels) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return abandoned_ || waiting_.size() < most_waiting_frames; });
    if (abandoned_) throw Cancelled();
    waiting_.push_back(std::move(pixels));
    changed_.notify_all();
  }

  /// Marks the end of the pictures. `pop` throws `failure`, unless it is null, once the queue is empty.
  void close(std::exception_ptr failure) {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    failure_ = std::move(failure);
    changed_.notify_all();
  }

  /// Says that the reader has gone, so that `push` no longer waits.
  void abandon() {
    const std::lock_guard lock(mutex_);
    abandoned_ = true;
    changed_.notify_all();
  }

  /// Waits for the next picture. Nothing once the queue is closed and empty.
  std::optional<Pixels> pop() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return closed_ || !waiting_.empty(); });
    if (waiting_.empty() && failure_) std::rethrow_exception(failure_);
    if (waiting_.empty()) return std::nullopt;
    Pixels first = std::move(waiting_.front());
    waiting_.pop_front();
    changed_.notify_all();
    return first;
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Pixels> waiting_;
  bool closed_ = false;
  bool abandoned_ = false;
  std::exception_ptr failure_;
};

}  // namespace mandelreel
