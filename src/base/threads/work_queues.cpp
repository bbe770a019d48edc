#include "base/threads/work_queues.h"

#include <utility>

#include "base/threads/task_observer.h"

namespace mandelreel {

WorkQueues::WorkQueues(int count, int most_jobs)
    : most_jobs_(static_cast<std::size_t>(most_jobs)), queues_(static_cast<std::size_t>(count)) {
  threads_.resize(queues_.size());
}

WorkQueues::~WorkQueues() {
  std::unique_lock lock(mutex_);
  closing_ = true;
  lock.unlock();
  job_ready_.notify_all();
  for (std::thread& thread : threads_) {
    if (thread.joinable()) thread.join();
  }
}

void WorkQueues::serve(std::deque<Job>& queue) {
  std::unique_lock lock(mutex_);
  while (true) {
    job_ready_.wait(lock, [&] { return closing_ || (!error_ && !queue.empty()); });
    if (closing_) return;
    Job job = std::move(queue.front());
    queue.pop_front();
    lock.unlock();
    std::exception_ptr error;
    try {
      std::exchange(job, nullptr)();
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    if (!error_) error_ = error;
    --unfinished_;
    job_done_.notify_all();
  }
}

std::unique_lock<std::mutex> WorkQueues::wait_for_room(std::size_t jobs) {
  std::unique_lock lock(mutex_);
  job_done_.wait(lock, [&] { return error_ || unfinished_ + jobs <= most_jobs_; });
  if (error_) std::rethrow_exception(error_);
  return lock;
}

void WorkQueues::push(std::size_t queue_index, std::function<void()> job) {
  const std::unique_lock lock = wait_for_room(1);
  queue_index %= queues_.size();
  if (!threads_[queue_index].joinable())
    threads_[queue_index] = std::thread([this, queue_index] { serve(queues_[queue_index]); });
  if (TaskObserver* observer = TaskObserver::current)
    job = observer->queued(this, queue_index, most_jobs_, std::move(job));
  queues_[queue_index].push_back(std::move(job));
  ++unfinished_;
  job_ready_.notify_all();
}

void WorkQueues::drain() {
  wait_for_room(most_jobs_);
  if (TaskObserver* observer = TaskObserver::current) observer->drained(this);
}

}  // namespace mandelreel
