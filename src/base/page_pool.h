#pragma once

#include <map>
#include <memory_resource>
#include <mutex>

namespace mandelreel {

constexpr std::size_t huge_page = std::size_t{2} << 20;

/// Large blocks straight from the system, in huge pages where it has them. A block that is freed is
/// kept for the next of its size: faulting memory in takes longer than drawing a frame in it.
/// Threads may share it, and it must outlive its blocks.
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
  std::multimap<std::size_t, void*> spare_;
};

}  // namespace mandelreel
