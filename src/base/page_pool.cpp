#include "base/page_pool.h"

#include <memory>

namespace mandelreel {

void prefer_huge_pages_within(void* start, std::size_t bytes) {
  if (std::align(huge_page, huge_page, start, bytes) != nullptr) prefer_huge_pages(start, bytes - bytes % huge_page);
}

PagePool::~PagePool() {
  for (const auto& [bytes, block] : spare_) unmap_pages(block, bytes);
}

void* PagePool::do_allocate(std::size_t bytes, std::size_t /*alignment*/) {
  std::unique_lock lock(mutex_);
  // Reuse the block freed last, which is the likeliest to be in the processor's cache.
  if (const auto [first, end] = spare_.equal_range(bytes); first != end) return spare_.extract(std::prev(end)).mapped();
  lock.unlock();
  return map_pages(bytes);
}

void PagePool::do_deallocate(void* block, std::size_t bytes, std::size_t /*alignment*/) {
  const std::lock_guard lock(mutex_);
  spare_.emplace(bytes, block);
}

}  // namespace mandelreel
