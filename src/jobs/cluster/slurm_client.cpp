#include "jobs/cluster/slurm_client.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <optional>

#include "base/errors.h"
#include "base/process.h"
#include "base/text.h"

namespace mandelreel {
namespace {

constexpr std::int64_t usual_max_array_size = 1001;

/// A number after its name and an equals sign, as `scontrol show config` prints it.
std::optional<std::int64_t> setting(std::string_view config, std::string_view name) {
  const std::size_t at = config.find(name);
  if (at == std::string_view::npos) return std::nullopt;
  config.remove_prefix(std::min(config.size(), config.find_first_not_of(" =", at + name.size())));
  std::int64_t value = 0;
  return std::from_chars(config.begin(), config.end(), value).ec == std::errc{} ? std::optional(value) : std::nullopt;
}

std::string cluster_chosen_by(const std::vector<std::string>& options) {
  std::string cluster;
  for (std::size_t i = 0; i < options.size(); ++i) {
    const std::string& option = options[i];
    if (option.starts_with("--cluster") && !option.starts_with("--cluster-") && option.find('=') != std::string::npos)
      cluster = option.substr(option.find('=') + 1);
    if (option.starts_with("-M")) cluster = option.substr(2);
    if ((option == "-M" || option == "--clusters" || option == "--cluster") && i + 1 < options.size())
      cluster = options[i + 1];
  }
  return cluster.substr(0, cluster.find(','));
}

}  // namespace

SlurmJob SlurmJob::parse(std::string_view line) {
  const std::vector<std::string_view> halves = split(trim(line), ';');
  return {std::string(halves.front()), halves.size() > 1 ? std::string(halves[1]) : ""};
}

std::vector<std::string> SlurmJob::cluster_options() const {
  return cluster.empty() ? std::vector<std::string>() : std::vector{"--clusters=" + cluster};
}

SlurmJob run_sbatch(const std::vector<std::string>& command) {
  const ProcessResult answer = run_program(command);
  // A site's wrapper may print lines of its own first.
  SlurmJob job = SlurmJob::parse(split(trim(answer.output), '\n').back());
  if (answer.status != 0 || job.id.empty())
    throw WorkError("sbatch refused a job; see its message above, then run the same command again");
  return job;
}

bool is_unfinished(const SlurmJob& job) {
  std::vector<std::string> command{"squeue", "--noheader", "--format=%i", "--jobs=" + job.id};
  std::ranges::copy(job.cluster_options(), std::back_inserter(command));
  const ProcessResult listed = run_program(command, true);
  // squeue fails in this way for a job that ended so long ago that Slurm has forgotten it.
  if (listed.status != 0 && listed.errors.find("Invalid job id") != std::string::npos) return false;
  if (listed.status != 0) {
    throw WorkError(
        fmt::format("cannot tell whether job {} is still running, so nothing is submitted; run the same command again "
                    "once squeue answers. It said: {}",
                    job.id, trim(listed.errors)));
  }
  // Given a cluster, squeue prints the cluster's name even with --noheader.
  return std::ranges::any_of(words(listed.output, "\n"),
                             [](std::string_view line) { return !line.starts_with("CLUSTER:"); });
}

std::vector<std::string> array_expressions(std::span<const std::int64_t> tasks) {
  // slurmctld refuses an array expression of more characters than this.
  constexpr std::size_t longest_expression = 4096;
  std::vector<std::string> expressions;
  for (auto first = tasks.begin(); first != tasks.end();) {
    auto last = first;
    while (last + 1 != tasks.end() && last[1] == *last + 1) ++last;
    const std::string range = last == first ? std::to_string(*first) : fmt::format("{}-{}", *first, *last);
    if (expressions.empty() || expressions.back().size() + 1 + range.size() > longest_expression) {
      expressions.push_back(range);
    } else {
      expressions.back() += ',' + range;
    }
    first = last + 1;
  }
  return expressions;
}

std::int64_t highest_array_index(const std::vector<std::string>& sbatch_options) {
  std::vector<std::string> command = SlurmJob{"", cluster_chosen_by(sbatch_options)}.cluster_options();
  command.insert(command.begin(), "scontrol");
  command.insert(command.end(), {"show", "config"});
  std::string config;
  try {
    config = run_program(command, true).output;
  } catch (const WorkError&) {
    // Not every machine that submits jobs has scontrol.
  }
  const std::int64_t highest = setting(config, "MaxArraySize").value_or(usual_max_array_size) - 1;
  if (highest < 1)
    throw WorkError("this cluster allows no job arrays (MaxArraySize); submit each 'render --part K/N' yourself");
  return std::clamp<std::int64_t>(setting(config, "max_array_tasks").value_or(highest), 1, highest);
}

}  // namespace mandelreel
