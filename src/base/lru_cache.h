#pragma once

#include <algorithm>
#include <list>
#include <utility>

namespace mandelreel {

/// The few values that were used last. Keys need only compare equal, since it searches them in turn. It has no lock.
template <class Key, class Value>
class LruCache {
 public:
  explicit LruCache(std::size_t capacity) : capacity_(capacity) {}

  /// Null if it is not there. This counts as a use.
  const Value* find(const Key& key) {
    const auto found = std::ranges::find(entries_, key, &Entry::first);
    if (found == entries_.end()) return nullptr;
    entries_.splice(entries_.begin(), entries_, found);
    return &found->second;
  }

  /// When it is full, the value that was used longest ago goes.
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
  std::list<Entry> entries_;  ///< The last used comes first.
};

}  // namespace mandelreel
