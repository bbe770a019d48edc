#pragma once

#include "jobs/export/render_request.h"

namespace mandelreel {

/// A render to split into parts (ranges of frames), each of which is a task on a Slurm cluster.
struct SubmitRequest {
  Path program;  ///< This executable, where the cluster's nodes see it.
  Path scene_file;
  RenderRequest render;
  /// The user's command-line options, as each part is to be given them.
  std::vector<std::string> render_options;
  std::int64_t parts = 1;
  std::vector<std::string> sbatch_options;
  bool dry_run = false;
};

/// Submits the parts that are missing as a job array, and a join that waits for them. Returns what
/// to print: the jobs' numbers, or for a dry run the commands and scripts.
std::string submit_render(const Film& film, const SubmitRequest& request, const Control& control);

}  // namespace mandelreel
