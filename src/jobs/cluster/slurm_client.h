#pragma once
// Calls of Slurm's commands: sbatch, squeue and scontrol.

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace mandelreel {

/// A submitted job, as `sbatch --parsable` prints it.
struct SlurmJob {
  std::string id;
  std::string cluster;  ///< Empty for the default cluster.

  static SlurmJob parse(std::string_view line);
  [[nodiscard]] std::string text() const { return cluster.empty() ? id : id + ';' + cluster; }
  /// The options that direct another Slurm command to this job's cluster.
  [[nodiscard]] std::vector<std::string> cluster_options() const;
};

/// Runs an `sbatch --parsable` command. Throws `WorkError` if it is refused.
SlurmJob run_sbatch(const std::vector<std::string>& command);

/// Whether the job is queued or running. Throws `WorkError` if Slurm cannot tell.
bool is_unfinished(const SlurmJob& job);

/// The highest number that a task of a job array may have, on the cluster that sbatch's options choose. Slurm's default
/// is assumed if scontrol cannot be asked.
std::int64_t highest_array_index(const std::vector<std::string>& sbatch_options);

/// Values for `sbatch --array`, such as "1-7,9", that together name these rising task numbers. There are several if one
/// would be longer than Slurm takes.
std::vector<std::string> array_expressions(std::span<const std::int64_t> tasks);

}  // namespace mandelreel
