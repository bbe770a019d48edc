#include "render/tile_store.h"

#include <unordered_set>

#include "base/parallel.h"

namespace mandelreel {
namespace {

std::uint64_t disk_key(const TileKey& key) { return Digest().add(key.grid, key.x, key.y).value(); }

void take_even_samples(const Samples& parent, const TileKey& key, Samples& child) {
  constexpr int half = tile_side / 2;
  const int left = static_cast<int>(key.x & 1) * half;
  const int top = static_cast<int>(key.y & 1) * half;
  for (int y = 0; y < half; ++y) {
    for (int x = 0; x < half; ++x) {
      const std::size_t from = tile_index(left + x, top + y);
      const std::size_t to = tile_index(2 * x, 2 * y);
      child.count[to] = parent.count[from];
      child.distance[to] = std::min(2 * parent.distance[from], Samples::far);
      child.slope_x[to] = parent.slope_x[from];
      child.slope_y[to] = parent.slope_y[from];
      if (!child.whole.empty()) child.whole[to] = parent.whole[from];
      if (!child.stripe.empty()) child.stripe[to] = parent.stripe[from];
    }
  }
}

int generation(const Grid& grid) { return grid.parent ? 1 + generation(*grid.parent) : 0; }

}  // namespace

struct TileStore::Task {
  const Grid* grid;
  TileKey key;
  Tile* tile;
  bool loaded = false;
  Effort effort{};
};

std::size_t count_of(std::span<const TileNeed> needs) {
  std::size_t count = 0;
  for (const TileNeed& need : needs) count += need.keys.size();
  return count;
}

TileKey parent_key(const Grid& grid, const TileKey& key) { return {grid.parent->id, key.x >> 1, key.y >> 1}; }

Tile* TileStore::find(const TileKey& key) const {
  const auto found = tiles_.find(key);
  return found == tiles_.end() ? nullptr : found->second.get();
}

std::vector<TileNeed> TileStore::missing(std::span<const TileNeed> needs) const {
  std::vector<TileNeed> wanted;
  std::unordered_set<TileKey, TileKeyHash> seen;
  for (TileNeed need : needs) {
    for (; need.grid && !need.keys.empty(); need.grid = need.grid->parent) {
      std::erase_if(need.keys, [&](const TileKey& key) { return tiles_.contains(key) || !seen.insert(key).second; });
      if (!need.keys.empty()) wanted.push_back(need);
      for (TileKey& key : need.keys) key = need.grid->parent ? parent_key(*need.grid, key) : key;
    }
  }
  return wanted;
}

void TileStore::load(std::vector<Task>& tasks, Cancel cancel) {
  in_parallel(tasks.size(), [&](std::size_t i) {
    cancel.check();
    tasks[i].loaded = disk_->load(disk_key(tasks[i].key), tasks[i].grid->lattice.extras, tasks[i].tile->samples);
  });
  std::erase_if(tasks, [](const Task& task) { return task.loaded; });
}

void TileStore::compute(std::vector<Task>& tasks, const Tiles& fresh, Cancel cancel) {
  std::unordered_map<const Grid*, std::shared_ptr<const Reference>> references;
  for (const Task& task : tasks) {
    if (!references.contains(task.grid))
      references[task.grid] = task.grid->anchor ? references_.get(*task.grid->anchor, cancel) : nullptr;
  }
  in_parallel(tasks.size(), [&](std::size_t i) {
    Task& task = tasks[i];
    task.effort = iterate(task.grid->lattice, references.at(task.grid).get(),
                          task.grid->request(task.key.x, task.key.y), task.tile->samples, cancel);
  });
  std::ranges::stable_sort(tasks, {}, [](const Task& task) { return generation(*task.grid); });
  for (auto first = tasks.begin(); first != tasks.end();) {
    const auto end = std::find_if(first, tasks.end(),
                                  [&](const Task& task) { return generation(*task.grid) != generation(*first->grid); });
    in_parallel(static_cast<std::size_t>(end - first), [&](std::size_t i) {
      const Task& task = first[static_cast<std::ptrdiff_t>(i)];
      if (task.grid->parent) {
        const TileKey above = parent_key(*task.grid, task.key);
        take_even_samples((fresh.contains(above) ? fresh : tiles_).at(above)->samples, task.key, task.tile->samples);
      }
      if (disk_ != nullptr) disk_->save(disk_key(task.key), task.tile->samples);
    });
    first = end;
  }
  for (const Task& task : tasks) effort_ += task.effort;
}

void TileStore::fetch(std::span<const TileNeed> needs, Cancel cancel) {
  const std::vector<TileNeed> wanted = missing(needs);
  supply_.stock(count_of(wanted));
  Tiles fresh;
  std::vector<Task> tasks;
  for (const auto& [grid, keys] : wanted) {
    for (const TileKey& key : keys)
      tasks.push_back({grid.get(), key, fresh.emplace(key, supply_.lend()).first->second.get()});
  }
  if (disk_ != nullptr) load(tasks, cancel);
  compute(tasks, fresh, cancel);
  ++clock_;
  for (const auto& [key, tile] : fresh) tile->last_use = clock_;
  tiles_.merge(fresh);
  for (const TileNeed& need : needs) {
    for (const TileKey& key : need.keys) tiles_.at(key)->last_use = clock_;
  }
}

void TileStore::trim(std::size_t count, std::span<const TileKey> schedule, std::size_t kept) {
  std::unordered_map<TileKey, std::size_t, TileKeyHash> next_use;
  for (std::size_t i = 0; i < schedule.size(); ++i) {
    if (tiles_.contains(schedule[i])) next_use.emplace(schedule[i], i);
  }
  std::vector<std::pair<std::pair<std::size_t, std::uint64_t>, TileKey>> candidates;
  for (const auto& [key, tile] : tiles_) {
    const std::size_t next = next_use.contains(key) ? next_use[key] : schedule.size();
    if (next >= kept) candidates.push_back({{next, clock_ - tile->last_use}, key});
  }
  std::ranges::sort(candidates, {}, [](const auto& candidate) { return candidate.first; });
  for (; tiles_.size() > count && !candidates.empty(); candidates.pop_back()) {
    tiles_.erase(candidates.back().second);
  }
}

}  // namespace mandelreel
