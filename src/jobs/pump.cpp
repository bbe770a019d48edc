#include "jobs/pump.h"

#include <oneapi/tbb/concurrent_queue.h>

#include <mutex>
#include <optional>
#include <thread>

namespace mandelreel {

struct Pump::State {
  /// Nothing tells one thread to end.
  tbb::concurrent_bounded_queue<std::optional<std::pair<std::int64_t, Picture>>> queue;
  std::vector<std::thread> threads;
  std::atomic<bool> dropping = false;
  std::mutex mutex;
  std::exception_ptr error;

  void run(const Consume& consume) {
    decltype(queue)::value_type item;
    for (queue.pop(item); item; queue.pop(item)) {
      try {
        if (!dropping) consume(item->first, item->second);
      } catch (...) {
        const std::lock_guard lock(mutex);
        error = std::current_exception();
        dropping = true;
      }
    }
  }

  void join() {
    for (std::size_t i = 0; i < threads.size(); ++i) queue.push(std::nullopt);
    for (std::thread& thread : threads) thread.join();
    threads.clear();
  }

  void rethrow() {
    const std::lock_guard lock(mutex);
    if (error) std::rethrow_exception(error);
  }
};

Pump::Pump(int threads, const Consume& consume) : state_(std::make_unique<State>()) {
  state_->queue.set_capacity(2);
  for (int i = 0; i < threads; ++i)
    state_->threads.emplace_back([state = state_.get(), consume] { state->run(consume); });
}

Pump::~Pump() {
  state_->dropping = true;
  state_->join();
}

void Pump::push(std::int64_t number, Picture picture) {
  state_->rethrow();
  state_->queue.emplace(std::in_place, number, std::move(picture));
}

void Pump::drain() {
  state_->join();
  state_->rethrow();
}

}  // namespace mandelreel
