#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <set>
#include <vector>

#include "base/buffer.h"
#include "base/page_pool.h"

namespace mandelreel {

/// A thread-safe slab allocator for the *planes* of tiles: arrays with a value for each sample, which come in a few
/// sizes and are cut from huge pages. It also totals the bytes that count against the memory budget for tiles.
class TileMemory final : public std::pmr::memory_resource {
 public:
  /// Counts bytes against the budget for as long as it lives, even before they are allocated.
  class Charge {
   public:
    Charge(TileMemory& memory, std::size_t bytes) : total_(memory.charged_), bytes_(bytes) { total_ += bytes_; }
    Charge(const Charge&) = delete;
    Charge& operator=(const Charge&) = delete;
    ~Charge() { total_ -= bytes_; }

    [[nodiscard]] std::size_t bytes() const { return bytes_; }

   private:
    std::atomic<std::size_t>& total_;
    std::size_t bytes_;
  };

  [[nodiscard]] std::size_t charged() const { return charged_; }

 private:
  /// A huge page, cut into planes of one size. Once all its planes are free, the page can be reused for another size.
  struct Slab {
    Buffer<std::byte> page;
    std::vector<std::byte*> free;
    std::size_t used = 0;
  };

  void* do_allocate(std::size_t bytes, std::size_t alignment) override;
  void do_deallocate(void* plane, std::size_t bytes, std::size_t alignment) override;
  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  Slab cut_slab(std::size_t bytes);

  std::atomic<std::size_t> charged_ = 0;
  PagePool pages_;
  std::mutex mutex_;  ///< Guards `slabs_` and `with_room_`.
  std::map<const std::byte*, Slab> slabs_;
  std::map<std::size_t, std::set<Slab*>> with_room_;  ///< The slabs that have a free plane, by plane size in bytes.
};

}  // namespace mandelreel
