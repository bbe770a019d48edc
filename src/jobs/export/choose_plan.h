#pragma once

#include "jobs/checkpoint/stored_plan.h"
#include "jobs/checkpoint/work_folder.h"
#include "jobs/export/render_request.h"
#include "render/cache/disk_cache.h"

namespace mandelreel {

/// Chooses a render's stored plan: its automatic colours, iteration limits, sample grids and ends of parts. That is the
/// one that the request names, or that its unfinished work began with, or else a new one from coarse views along the
/// camera's path. The result is saved in `work`, unless that is null. Throws `InputError` if the named plan does not
/// suit the render. A new stored plan does not centre its grids for symmetry if that would make the samples in `cache`,
/// which may be null, unusable.
StoredPlan choose_plan(const RenderSetup& setup, const RenderRequest& request, const WorkFolder* work,
                       const DiskCache* cache, ReferenceCache& references, const Control& control);

}  // namespace mandelreel
