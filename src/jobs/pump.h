#pragma once

#include <functional>
#include <memory>

#include "image/picture.h"

namespace mandelreel {

/// Hands pictures to other threads through a short queue, so that encoding overlaps rendering
/// and memory does not grow when it falls behind.
class Pump {
 public:
  using Consume = std::function<void(std::int64_t number, const Picture&)>;

  Pump(int threads, const Consume& consume);
  Pump(const Pump&) = delete;
  Pump& operator=(const Pump&) = delete;
  /// Drops whatever is still queued.
  ~Pump();

  /// Waits for room. Throws what a consumer threw.
  void push(std::int64_t number, Picture picture);
  /// Waits until everything is consumed. Throws what a consumer threw.
  void drain();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace mandelreel
