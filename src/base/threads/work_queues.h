#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace mandelreel {

/// Job queues with a thread each, for work that blocks, as an encoder does, and so must stay off TBB's threads. Each
/// queue runs its jobs in order. The queues share one bound on unfinished jobs, so memory does not grow when they fall
/// behind.
class WorkQueues {
 public:
  /// Makes `count` queues, which together hold at most `most_jobs` unfinished jobs.
  WorkQueues(int count, int most_jobs);
  WorkQueues(const WorkQueues&) = delete;
  WorkQueues& operator=(const WorkQueues&) = delete;
  /// Drops the jobs that have not started.
  ~WorkQueues();

  /// Waits for room, and adds a job to the queue with this index, modulo the number of queues. Throws what a job threw.
  void push(std::size_t queue_index, std::function<void()> job);
  /// Waits until every job is done. Throws what a job threw.
  void drain();

 private:
  using Job = std::function<void()>;

  void serve(std::deque<Job>& queue);
  /// Waits until there is room for `jobs` more jobs, and returns with the mutex locked.
  std::unique_lock<std::mutex> wait_for_room(std::size_t jobs);

  std::size_t most_jobs_;
  std::mutex mutex_;  ///< Guards `queues_`, `unfinished_`, `error_` and `closing_`.
  std::condition_variable job_ready_, job_done_;
  std::vector<std::deque<Job>> queues_;
  std::size_t unfinished_ = 0;
  std::exception_ptr error_;
  bool closing_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace mandelreel
