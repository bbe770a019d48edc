#pragma once

#include <map>
#include <memory_resource>
#include <mutex>
#include <vector>

#include "base/platform/memory.h"

namespace mandelreel {

/// Asks for huge pages in as much of a block as whole ones can cover.
void prefer_huge_pages_within(void* start, std::size_t bytes);

/// Reserves room in a vector that may be large. Filling it then takes one page fault for each huge page.
template <class T>
void reserve_in_huge_pages(std::vector<T>& vector, std::size_t size) {
  vector.reserve(size);
  prefer_huge_pages_within(vector.data(), size * sizeof(T));
}

/// An allocator of large blocks, mapped straight from the system, in huge pages where available. A freed block is kept
/// for the next request of the same size, because faulting memory in takes longer than drawing a frame in it. The pool
/// is thread-safe, and must outlive its blocks.
class PagePool final : public std::pmr::memory_resource {
 public:
  PagePool() = default;
  PagePool(const PagePool&) = delete;
  PagePool& operator=(const PagePool&) = delete;
  ~PagePool() override;

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override;
  void do_deallocate(void* block, std::size_t bytes, std::size_t alignment) override;
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  std::mutex mutex_;
  std::multimap<std::size_t, void*> spare_;  ///< Freed blocks, by their size in bytes.
};

}  // namespace mandelreel
