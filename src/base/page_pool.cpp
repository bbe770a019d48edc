#include "base/page_pool.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <memory>

#include "base/platform.h"

namespace mandelreel {
namespace {

std::size_t in_whole_pages(std::size_t bytes) {
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return (bytes + page - 1) / page * page;
}

/// Maps a block that is aligned to a huge page.
void* map_block(std::size_t bytes) {
  void* mapped = mmap(nullptr, bytes + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const std::size_t before = huge_page - reinterpret_cast<std::uintptr_t>(mapped) % huge_page;
  std::byte* start = static_cast<std::byte*>(mapped) + before;
  munmap(mapped, before);
  if (before < huge_page) munmap(start + bytes, huge_page - before);
  prefer_huge_pages(start, bytes);
  return start;
}

}  // namespace

void prefer_huge_pages_within(void* start, std::size_t bytes) {
  if (std::align(huge_page, huge_page, start, bytes) != nullptr) prefer_huge_pages(start, bytes - bytes % huge_page);
}

PagePool::~PagePool() {
  for (const auto& [bytes, block] : spare_) munmap(block, in_whole_pages(bytes));
}

void* PagePool::do_allocate(std::size_t bytes, std::size_t /*alignment*/) {
  std::unique_lock lock(mutex_);
  // Reuse the block freed last, which is the likeliest to be in the processor's cache.
  if (const auto [first, end] = spare_.equal_range(bytes); first != end) return spare_.extract(std::prev(end)).mapped();
  lock.unlock();
  return map_block(in_whole_pages(bytes));
}

void PagePool::do_deallocate(void* block, std::size_t bytes, std::size_t /*alignment*/) {
  const std::lock_guard lock(mutex_);
  spare_.emplace(bytes, block);
}

}  // namespace mandelreel
