#include "python/process_state.h"

#include <algorithm>

namespace mandelreel::python {

namespace {

/// What a forked child can do, from the best to the worst.
enum class Ability {
  all,
  one_thread,  ///< oneTBB kept its workers, and the child believes that it has them.
  nothing,     ///< A thread was at work, and may have held a lock that the child would wait on for ever.
};

struct ProcessState {
  std::vector<ThreadOwner*> owners;  ///< The owners that this process made or adopted, oldest first.
  std::vector<std::shared_ptr<void>> left_to_parent;
  int generation = 0;  ///< How many forks lie between this process and the one that loaded the module.
  Ability ability = Ability::all;
  Ability childs_ability = Ability::all;
};

ProcessState& process() {
  // The state is never destroyed, since a daemon thread's objects outlive every static one.
  static auto* const state = new ProcessState;
  return *state;
}

}  // namespace

ThreadOwner::ThreadOwner() : generation_(process().generation) { process().owners.push_back(this); }
ThreadOwner::~ThreadOwner() { std::erase(process().owners, this); }

bool ThreadOwner::is_inherited() const { return generation_ != process().generation; }

void ThreadOwner::adopt() {
  if (is_inherited()) process().owners.push_back(this);
  generation_ = process().generation;
}

void ThreadOwner::leave_to_parent(std::shared_ptr<void> object) {
  process().left_to_parent.push_back(std::move(object));
}

void begin_work(Options& options) {
  // Another handler of a fork may let other threads run between ours and the fork itself.
  process().childs_ability = Ability::nothing;
  if (process().ability == Ability::nothing)
    throw RenderError(
        "this process was forked while another thread was using Mandelreel, so it cannot use it; fork while none is, "
        "or "
        "use multiprocessing.get_context('spawn')");
  if (process().ability == Ability::all || options.threads == 1) return;
  options.threads = 1;
  options.on_warning(
      "this process was forked while oneTBB's threads were in use, so it works on one core; use "
      "multiprocessing.get_context('spawn'), or give threads=1");
}

void before_fork() {
  ProcessState& state = process();
  const auto busy = std::ranges::count(state.owners, false, &ThreadOwner::finish_before_fork);
  state.childs_ability = busy > 0 ? Ability::nothing : state.ability;
  if (state.childs_ability == Ability::nothing) return;
  std::ranges::for_each(state.owners, &ThreadOwner::pause_for_fork);
  if (state.ability == Ability::all && !release_threads()) state.childs_ability = Ability::one_thread;
}

void after_fork_in_child() {
  ProcessState& state = process();
  state.ability = state.childs_ability;
  state.owners.clear();
  ++state.generation;
}

void end_all_threads() {
  const std::vector<ThreadOwner*>& owners = process().owners;
  std::for_each(owners.rbegin(), owners.rend(), [](ThreadOwner* owner) { owner->end_threads(); });
}

}  // namespace mandelreel::python
