#pragma once

#include <algorithm>
#include <memory_resource>
#include <type_traits>
#include <utility>

namespace mandelreel {

/// An array of numbers that starts on a cache line and is not cleared. Clearing a picture would be
/// a pass over all of it on one thread, only for it to be overwritten.
template <class T>
class Buffer {
  static_assert(std::is_trivial_v<T>);

 public:
  using value_type = T;

  Buffer() = default;
  /// Allocates `size` uninitialised elements from `memory`, which must outlive the buffer.
  explicit Buffer(std::size_t size, std::pmr::memory_resource* memory = std::pmr::new_delete_resource())
      : memory_(memory), data_(static_cast<T*>(memory->allocate(size * sizeof(T), alignment))), size_(size) {}
  Buffer(const Buffer& other) : Buffer(other.size_) { std::ranges::copy(other, data_); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() {
    if (data_ != nullptr) memory_->deallocate(data_, size_ * sizeof(T), alignment);
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  [[nodiscard]] T* begin() { return data_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] T* end() { return data_ + size_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) { return data_[i]; }
  const T& operator[](std::size_t i) const { return data_[i]; }

  void fill(T value) { std::fill_n(data_, size_, value); }

 private:
  static constexpr std::size_t alignment = 64;

  void swap(Buffer& other) noexcept {
    std::swap(memory_, other.memory_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
  }

  std::pmr::memory_resource* memory_ = nullptr;
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace mandelreel
