#include "base/threads/pipeline.h"

#include <oneapi/tbb/parallel_pipeline.h>

#include <algorithm>

#include "base/threads/task_graph.h"

namespace mandelreel {

void run_slots(std::size_t slots, const std::function<bool(std::size_t)>& start,
               const std::vector<PipelineStep<std::size_t>>& steps) {
  // A task follows its slot's last one, and in an ordered step also that step's last one.
  std::vector<PathLength> slot_paths(slots, path_so_far());
  std::vector<PathLength> step_paths(steps.size());
  PathLength start_path = 0;
  const auto run_in_order = [&](std::size_t slot, PathLength& last, const std::function<void()>& task) {
    last = slot_paths[slot] = run_task(std::max(last, slot_paths[slot]), task);
  };

  std::size_t started = 0;
  auto chain = tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, [&](tbb::flow_control& flow) {
    const std::size_t slot = started++ % slots;
    run_in_order(slot, start_path, [&] {
      if (!start(slot)) flow.stop();
    });
    return slot;
  });
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const bool in_order = steps[i].turn == StepOrder::in_order;
    const auto run = [&, i, in_order](std::size_t slot) {
      PathLength none = 0;
      run_in_order(slot, in_order ? step_paths[i] : none, [&] { steps[i].run(slot); });
      return slot;
    };
    const auto mode = in_order ? tbb::filter_mode::serial_in_order : tbb::filter_mode::parallel;
    chain = chain & tbb::make_filter<std::size_t, std::size_t>(mode, run);
  }
  await_path([&] {
    tbb::parallel_pipeline(slots,
                           chain & tbb::make_filter<std::size_t, void>(tbb::filter_mode::parallel, [](std::size_t) {}));
    return std::ranges::max(slot_paths);
  });
}

}  // namespace mandelreel
