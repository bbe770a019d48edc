#include "base/threads/pipeline.h"

#include <oneapi/tbb/parallel_pipeline.h>

#include <algorithm>

#include "base/threads/task_observer.h"

namespace mandelreel {

namespace {

void run_on_tbb(const SlotPipeline& pipeline) {
  std::size_t started = 0;
  auto chain = tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, [&](tbb::flow_control& flow) {
    const std::size_t slot = started++ % pipeline.slots;
    if (!pipeline.start(slot)) flow.stop();
    return slot;
  });
  for (const PipelineStep<std::size_t>& step : pipeline.steps) {
    const auto mode =
        step.order == StepOrder::in_order ? tbb::filter_mode::serial_in_order : tbb::filter_mode::parallel;
    chain = chain & tbb::make_filter<std::size_t, std::size_t>(mode, [&step](std::size_t slot) {
              step.run(slot);
              return slot;
            });
  }
  tbb::parallel_pipeline(pipeline.slots,
                         chain & tbb::make_filter<std::size_t, void>(tbb::filter_mode::parallel, [](std::size_t) {}));
}

}  // namespace

void run_slots(const SlotPipeline& pipeline) {
  TaskObserver* observer = TaskObserver::current;
  observer != nullptr ? observer->pipeline(pipeline, run_on_tbb) : run_on_tbb(pipeline);
}

}  // namespace mandelreel
