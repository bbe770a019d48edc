#include "base/threads/pipeline.h"

#include <oneapi/tbb/parallel_pipeline.h>

#include <algorithm>

#include "base/threads/handover.h"
#include "base/threads/task_observer.h"

namespace mandelreel {

namespace {

void run_on_tbb(const SlotPipeline& pipeline) {
  Handover start;
  Handover end;
  // An item's stages run one after another, and so do the calls of an `in_order` stage.
  std::vector<Handover> of_slot(pipeline.slots);
  std::vector<Handover> of_stage(pipeline.stages.size() + 1);
  const auto task = [&](std::size_t slot, Handover* in_order, const auto& work) {
    Handover& order = in_order != nullptr ? *in_order : of_slot[slot];
    end.after(start, [&] { of_slot[slot].after(of_slot[slot], [&] { order.after(order, work); }); });
    return slot;
  };
  std::size_t started = 0;
  auto chain = tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, [&](tbb::flow_control& flow) {
    const std::size_t slot = started++ % pipeline.slots;
    return task(slot, &of_stage.back(), [&] {
      if (!pipeline.start(slot)) flow.stop();
    });
  });
  for (std::size_t i = 0; const PipelineStage<std::size_t>& stage : pipeline.stages) {
    Handover* in_order = stage.order == StageOrder::in_order ? &of_stage[i++] : nullptr;
    const auto mode = in_order != nullptr ? tbb::filter_mode::serial_in_order : tbb::filter_mode::parallel;
    chain = chain & tbb::make_filter<std::size_t, std::size_t>(mode, [&task, &stage, in_order](std::size_t slot) {
              return task(slot, in_order, [&] { stage.run(slot); });
            });
  }
  const auto whole = chain & tbb::make_filter<std::size_t, void>(tbb::filter_mode::parallel, [](std::size_t) {});
  start.spread(end, [&] { tbb::parallel_pipeline(pipeline.slots, whole); });
}

}  // namespace

void run_slots(const SlotPipeline& pipeline) {
  TaskObserver* observer = TaskObserver::current;
  observer != nullptr ? observer->pipeline(pipeline, run_on_tbb) : run_on_tbb(pipeline);
}

}  // namespace mandelreel
