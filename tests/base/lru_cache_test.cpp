#include "base/lru_cache.h"

#include "support/support.h"

namespace mandelreel::testing {
namespace {

TEST(LruCache, DropsWhatWasUsedLongestAgo) {
  LruCache<int, char> cache(2);
  cache.insert(1, 'a');
  cache.insert(2, 'b');
  EXPECT_EQ(cache.find_or_make(1, [] { return 'x'; }), 'a');
  EXPECT_EQ(cache.find_or_make(3, [] { return 'c'; }), 'c');
  EXPECT_EQ(cache.find(2), nullptr);
  EXPECT_EQ(*cache.find(1), 'a');
}

}  // namespace
}  // namespace mandelreel::testing
