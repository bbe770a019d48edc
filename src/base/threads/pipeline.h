#pragma once

#include <functional>
#include <vector>

namespace mandelreel {

enum class StageOrder {
  any_order,  ///< The stage may work on several items at once.
  in_order,   ///< The stage takes one item at a time, in the order in which the items started.
};

/// Something that is done to each item of a pipeline.
template <class Item>
struct PipelineStage {
  StageOrder order;
  std::function<void(Item)> run;
};

/// The untyped form of a pipeline. An item is known by its slot, an index that cycles from 0 to `slots` − 1.
struct SlotPipeline {
  std::size_t slots = 1;
  std::function<bool(std::size_t)> start;  ///< Starts a new item in a slot, or returns false to end the pipeline.
  std::vector<PipelineStage<std::size_t>> stages;
};
/// Runs a pipeline to its end on TBB's threads. This is the untyped core of `run_pipeline`.
void run_slots(const SlotPipeline& pipeline);

/// Takes items through the stages on TBB's threads, with at most `in_flight` items under way. `start` fills in a new
/// item, or returns false to end. The last stage must be `in_order`.
template <class Item>
void run_pipeline(int in_flight, const std::function<bool(Item&)>& start,
                  const std::vector<PipelineStage<Item&>>& stages) {
  std::vector<Item> items(static_cast<std::size_t>(in_flight));
  std::vector<PipelineStage<std::size_t>> by_slot;
  by_slot.reserve(stages.size());
  for (const PipelineStage<Item&>& stage : stages) {
    by_slot.push_back({stage.order, [&](std::size_t slot) {
                         stage.run(items[slot]);
                         if (&stage == &stages.back()) items[slot] = {};
                       }});
  }
  run_slots({items.size(), [&](std::size_t slot) { return start(items[slot]); }, by_slot});
}

}  // namespace mandelreel
