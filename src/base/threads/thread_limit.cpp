#include "base/threads/thread_limit.h"

#include <algorithm>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "base/threads/parallel.h"

namespace mandelreel {

// TBB ends the program if it cannot start a thread, and no call tells of every limit, so this tries.
int startable_threads(int wanted) {
  // One of TBB's, one of an encoder's, and as much address space again for the data of the two.
  constexpr int room_for_each = 4;
  const int asked = wanted > 0 ? wanted : thread_count();
  std::mutex held;
  std::unique_lock holding(held);
  std::vector<std::thread> started;
  started.reserve(static_cast<std::size_t>(asked) * room_for_each);
  int possible = wanted;
  try {
    while (std::ssize(started) < std::ptrdiff_t{asked} * room_for_each)
      started.emplace_back([&held] { const std::lock_guard waiting(held); });
  } catch (const std::system_error&) {
    possible = std::max(1, static_cast<int>(started.size()) / room_for_each);
  }
  holding.unlock();
  for (std::thread& thread : started) thread.join();
  return possible;
}

}  // namespace mandelreel
