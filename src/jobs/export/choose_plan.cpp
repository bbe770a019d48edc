#include "jobs/export/choose_plan.h"

#include <fmt/format.h>

#include "jobs/checkpoint/part_record.h"
#include "render/film/workload.h"

namespace mandelreel {

namespace {

/// The ends of more parts than this are not stored. They follow from the survey.
constexpr std::int64_t most_stored_parts = 10'000;

/// The stored plan that `--plan` names. Nothing if none is named, or its file is still to be written.
std::optional<StoredPlan> named_plan(const Path& path, const RenderSetup& setup) {
  std::optional<StoredPlan> plan = read_plan(path);
  if (!plan) return std::nullopt;
  if (std::ranges::count(setup.earlier.and_current(setup.fingerprint), plan->fingerprint) == 0)
    throw InputError({path.string()},
                     "this plan is of another scene or options; render both alike, or leave out --plan");
  return plan;
}

std::optional<StoredPlan> plan_of_saved_work(const WorkFolder* work, const Notify& notify) {
  if (work == nullptr || work->saved().empty()) return std::nullopt;
  if (!std::filesystem::exists(work->plan_file())) return StoredPlan::of_unplanned_work(work->fingerprint());
  const std::string text = read_file(work->plan_file());
  try {
    return StoredPlan::parse(text);
  } catch (const ValueError&) {
    notify("the saved plan is damaged, and is redone");
    // The work keeps its filter, if enough is left to tell that a release up to 1.2 began it.
    const auto has_version = [&](char digit) {
      return text.find(std::string("\"mandelreel_plan\":") + digit) != std::string::npos;
    };
    return StoredPlan{.fingerprint = work->fingerprint(), .released_filter = has_version('1') || has_version('2')};
  }
}

/// Fills in the survey if there is none, the symmetry if it matters, and the ends of the request's parts.
StoredPlan completed(StoredPlan stored, const RenderSetup& setup, const RenderRequest& request, const DiskCache* cache,
                     ReferenceCache& references, const Control& control) {
  const bool is_new = stored.surveys.empty();
  const FilmPlan plan(setup.film,
                      {.direct = request.direct,
                       .least = SurveyDetail::sketch,
                       .counts_only = setup.counts,
                       .deterministic_survey = request.part.has_value(),
                       .symmetry = true},
                      references, control, {stored.surveys});
  stored.fingerprint = setup.fingerprint;
  stored.surveys = plan.surveys();
  if (!plan.uses_symmetry()) {
    stored.symmetry.reset();
  } else if (!stored.symmetry) {
    // Release 1.2 chose by the same rule, and did not store its choice.
    stored.symmetry = cache == nullptr || !cache->predates_symmetry();
    if (is_new && !*stored.symmetry)
      control.notify(
          "release 1.0 or 1.1 began this cache, so the render keeps to their sample grids, which is slower here; give "
          "any other part the same cache, or --plan");
  }
  if (!request.part || request.part->count > most_stored_parts || stored.part(*request.part)) return stored;
  const Workload workload(plan);
  stored.part_ends.clear();
  for (std::int64_t i = 0; i < request.part->count; ++i)
    stored.part_ends.push_back(workload.part({0, setup.film.frame_count()}, i, request.part->count).end);
  return stored;
}

/// Writes a stored plan for other parts to follow. False if another render has written the file first.
bool share(const StoredPlan& plan, const Path& path) {
  // Other parts may be writing the same file, on a file system whose locks do not reach them.
  if (!std::filesystem::is_directory(folder_of(path))) prepare_output(path);
  PendingFile file(path);
  file.write(plan.json());
  return file.commit_if_absent();
}

}  // namespace

StoredPlan choose_plan(const RenderSetup& setup, const RenderRequest& request, const WorkFolder* work,
                       const DiskCache* cache, ReferenceCache& references, const Control& control) {
  const auto complete = [&](const std::optional<StoredPlan>& known) {
    return completed(known.value_or(StoredPlan{setup.fingerprint}), setup, request, cache, references, control);
  };
  const std::optional<StoredPlan> named = named_plan(request.plan, setup);
  const std::optional<StoredPlan> begun = plan_of_saved_work(work, control.notify);
  StoredPlan plan = complete(named ? named : begun);
  if (!named && !request.plan.empty() && !share(plan, request.plan)) plan = complete(named_plan(request.plan, setup));
  const bool other_grids = begun && begun->symmetry && plan.symmetry && begun->symmetry != plan.symmetry;
  const bool other_filter = begun && begun->released_filter != plan.released_filter;
  if (other_grids || other_filter || (begun && !begun->colours_match(plan)))
    throw InputError({request.plan.string()},
                     fmt::format("the unfinished render to this output began with other {} than this plan's; leave out "
                                 "--plan, or choose another output with -o",
                                 other_grids    ? "sample grids"
                                 : other_filter ? "filtering"
                                                : "colours"));
  if (work != nullptr) write_file(work->plan_file(), plan.json());
  return plan;
}

}  // namespace mandelreel
