#pragma once

#include <algorithm>
#include <list>
#include <utility>

namespace mandelreel {

/// A small least-recently-used cache, which is not thread-safe. The search is linear, so keys need only `==`.
template <class Key, class Value>
class LruCache {
 public:
  explicit LruCache(std::size_t capacity) : capacity_(capacity) {}

  /// The value for `key`, or null if there is none. A hit makes the entry the most recently used.
  const Value* find(const Key& key) {
    const auto found = std::ranges::find(entries_, key, &Entry::first);
    if (found == entries_.end()) return nullptr;
    entries_.splice(entries_.begin(), entries_, found);
    return &found->second;
  }

  /// Adds an entry. If the cache is full, the least recently used entry is evicted.
  const Value& insert(Key key, Value value) {
    entries_.emplace_front(std::move(key), std::move(value));
    if (entries_.size() > capacity_) entries_.pop_back();
    return entries_.front().second;
  }

  template <class Make>
  const Value& find_or_make(const Key& key, const Make& make) {
    const Value* found = find(key);
    return found != nullptr ? *found : insert(key, make());
  }

  void clear() { entries_.clear(); }
  [[nodiscard]] auto begin() const { return entries_.begin(); }
  [[nodiscard]] auto end() const { return entries_.end(); }

 private:
  using Entry = std::pair<Key, Value>;

  std::size_t capacity_;
  std::list<Entry> entries_;  ///< The most recently used entry comes first.
};

}  // namespace mandelreel
