#include "jobs/cluster/slurm.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <utility>

#include "base/text.h"
#include "compat/unfinished_work.h"
#include "io/video/animation.h"
#include "jobs/checkpoint/part_record.h"
#include "jobs/checkpoint/sequence_store.h"
#include "jobs/cluster/slurm_client.h"

namespace mandelreel {
namespace {

namespace fs = std::filesystem;

bool has_fingerprint(const Path& part, const std::string& fingerprint) {
  try {
    return read_part(part).record.fingerprint == fingerprint;
  } catch (const InputError&) {
    return false;
  }
}

class Submission {
 public:
  Submission(const Film& film, const SubmitRequest& request, const Control& control)
      : request_(request),
        control_(control),
        options_(request.render_options),
        output_(fs::absolute(request.render.output)) {
    const RenderSetup whole = set_up_render(film, request.render, control.notify);
    sequence_ = !whole.container;
    const bool animation = whole.container && is_animation(*whole.container);
    extension_ = animation ? ".mkv" : extension_of(output_);
    RenderRequest part = request.render;
    part.part = Part{1, request.parts};
    part.max_bytes.reset();
    if (animation) {
      // The parts are lossless videos, so they must be told the size and rate that the animation gets.
      const Video& video = whole.film.video;
      options_.insert(options_.end(), {fmt::format("--size={}x{}", video.size.width, video.size.height),
                                       fmt::format("--fps={}/{}", video.fps.frames, video.fps.seconds)});
      part.output = "part.mkv";
    }
    const RenderSetup each = set_up_render(whole.film, part, [](const std::string&) {});
    take_fingerprints(each);
    sound_digest_ = each.sound_digest;
    folder_ = sequence_ ? output_.parent_path() / ".parts" : Path(output_.string() + ".parts");
    keep_dust_if_begun(each.film, part);
    keep_encoder_if_begun(each, part);
  }

  std::string run() {
    if (const std::string running = unfinished_jobs(); !running.empty()) {
      control_.notify(
          fmt::format("jobs {} of this render are still queued or running, so nothing is submitted", running));
      return "";
    }
    std::vector<std::int64_t> missing;
    for (std::int64_t part = 1; part <= request_.parts; ++part) {
      if (!is_done(part)) missing.push_back(part);
    }
    if (missing.empty() && (sequence_ || is_joined())) {
      control_.notify(fmt::format("'{}' is complete, so nothing is submitted", request_.render.output.string()));
      return "";
    }
    if (!request_.dry_run) prepare_output(folder_ / "jobs");
    if (!request_.dry_run) keep_earlier_plan();
    report_killed_jobs();
    submit_parts(missing);
    if (!sequence_) submit("join", join_script(), "join.log", after_the_parts());
    if (!request_.dry_run) {
      const std::string& cluster = jobs_.front().cluster;
      control_.notify(fmt::format("{} of {} parts submitted{}; their logs go to '{}'", missing.size(), request_.parts,
                                  cluster.empty() ? "" : " to cluster " + cluster, folder_.string()));
    }
    return printed_;
  }

 private:
  /// The stored plan's file. The first part to finish its survey writes it, and all parts follow it, whichever release
  /// runs them.
  [[nodiscard]] Path plan_file(const std::string& fingerprint) const {
    return folder_ / fmt::format("plan-{}.json", fingerprint);
  }

  /// Gives a render that an earlier release began the stored plan that its first parts followed.
  void keep_earlier_plan() const {
    const Path own = plan_file(fingerprint_);
    for (const std::string& known : earlier_.and_current(fingerprint_)) {
      if (fs::exists(own)) return;
      if (fs::exists(plan_file(known))) {
        write_file(own, read_file(plan_file(known)));
      } else if (is_begun(known)) {
        write_file(own, plan_of_begun_parts(known).json());
      }
    }
  }

  /// The stored plan that begun parts followed. Parts with no plan file are of release 1.0 or 1.1, unless the file was
  /// deleted.
  [[nodiscard]] StoredPlan plan_of_begun_parts(const std::string& fingerprint) const {
    for (std::int64_t part = 1; part <= request_.parts && !sequence_; ++part) {
      if (has_fingerprint(part_path(part), fingerprint)) return read_plan(part_path(part)).value();
      const Path saved = WorkFolder::plan_file(WorkFolder::beside(part_path(part)), fingerprint);
      if (fs::exists(saved)) return at_place({saved.string()}, [&] { return StoredPlan::parse(read_file(saved)); });
    }
    return StoredPlan::of_unplanned_work(fingerprint);
  }

  /// What comes before and after a part's number in its file's name.
  [[nodiscard]] std::string prefix() const { return (folder_ / "part-").string(); }
  [[nodiscard]] std::string suffix(const std::string& fingerprint) const {
    return fmt::format("-of-{}{}", request_.parts, sequence_ ? '-' + fingerprint + ".done" : extension_);
  }
  [[nodiscard]] std::string part_path(std::int64_t part, const std::string& fingerprint) const {
    return fmt::format("{}{}{}", prefix(), part, suffix(fingerprint));
  }
  [[nodiscard]] std::string part_path(std::int64_t part) const { return part_path(part, fingerprint_); }

  /// Whether any part of a render with this fingerprint is finished or under way.
  [[nodiscard]] bool is_begun(const std::string& fingerprint) const {
    for (std::int64_t part = 1; part <= request_.parts; ++part) {
      const Path path = part_path(part, fingerprint);
      const Path work =
          sequence_ ? SequenceStore::work_folder(output_, {}, {part, request_.parts}) : WorkFolder::beside(path);
      if (WorkFolder::holds(work, fingerprint)) return true;
      if (fs::exists(path) && (sequence_ || has_fingerprint(path, fingerprint))) return true;
    }
    return false;
  }

  [[nodiscard]] bool is_begun(const RenderSetup& setup) const {
    return std::ranges::any_of(setup.earlier.and_current(setup.fingerprint),
                               [&](const std::string& known) { return is_begun(known); });
  }

  void keep_dust_if_begun(Film film, const RenderRequest& part) {
    const auto setup_of = [&](const Film& each) { return set_up_render(each, part, [](const std::string&) {}); };
    const auto begun = [&](const Film& each) { return is_begun(setup_of(each).fingerprint); };
    if (!compat::keep_dust_if_begun(film, begun, false, control_.notify)) return;
    take_fingerprints(setup_of(film));
    options_.insert(options_.end(), {"--set", "colouring.dust=keep"});
  }

  void keep_encoder_if_begun(const RenderSetup& setup, RenderRequest part) {
    const auto encoder = setup.encoding ? compat::earlier_encoder(part.encoder, *setup.encoding) : std::nullopt;
    if (!encoder || is_begun(setup)) return;
    part.encoder = encoder->choice;
    const std::optional<RenderSetup> earlier = possible_setup(setup.film, part);
    if (!earlier || !is_begun(*earlier)) return;
    take_fingerprints(*earlier);
    options_.push_back(encoder->option);
    control_.notify(encoder->notice);
  }

  void take_fingerprints(const RenderSetup& setup) {
    fingerprint_ = setup.fingerprint;
    earlier_ = setup.earlier;
  }

  [[nodiscard]] bool is_done(std::int64_t part) const {
    control_.cancel.check();
    if (sequence_) {
      return std::ranges::any_of(earlier_.and_current(fingerprint_),
                                 [&](const std::string& known) { return fs::exists(part_path(part, known)); });
    }
    if (!fs::exists(part_path(part))) return false;
    try {
      const PartRecord record = read_part(part_path(part)).record;
      if (record.is_of(fingerprint_, earlier_) && record.sound_digest == sound_digest_) return true;
      control_.notify(fmt::format("part {} is of an earlier scene or options, and is redone", part));
    } catch (const InputError&) {
      control_.notify(fmt::format("part {} is damaged, and is redone", part));
    }
    return false;
  }

  [[nodiscard]] bool is_joined() const {
    for (std::int64_t part = 1; part <= request_.parts; ++part) {
      if (!fs::exists(output_) || fs::last_write_time(part_path(part)) > fs::last_write_time(output_)) return false;
    }
    return true;
  }

  [[nodiscard]] std::string unfinished_jobs() const {
    std::ifstream earlier(folder_ / "jobs");
    std::string running;
    for (std::string line; !request_.dry_run && earlier >> line;) {
      const SlurmJob job = SlurmJob::parse(line);
      if (is_unfinished(job)) running += (running.empty() ? "" : ", ") + job.id;
    }
    return running;
  }

  /// Passes on why Slurm ended jobs of the last submission, whose logs are about to be replaced.
  void report_killed_jobs() const {
    std::error_code none;
    std::vector<std::string> reasons;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_, none)) {
      if (entry.path().extension() != ".log" || entry.last_write_time() < fs::last_write_time(folder_ / "jobs", none))
        continue;
      std::ifstream log(entry.path());
      for (std::string line; std::getline(log, line);) {
        const auto says = [&](const char* words) { return line.find(words) != std::string::npos; };
        if (says("error:") && (says("CANCELLED AT") || says("oom-kill") || says("oom_kill")))
          reasons.push_back(entry.path().filename().string() + ": " + line);
      }
    }
    if (reasons.empty()) return;
    control_.notify(fmt::format("Slurm ended a job of the last submission, which may need more --time or --mem ({}{})",
                                std::ranges::min(reasons),
                                reasons.size() > 1 ? fmt::format(", and {} more", reasons.size() - 1) : ""));
  }

  /// A task's number in an array is bounded, so parts beyond that go in further arrays, which add an offset to it.
  void submit_parts(const std::vector<std::int64_t>& missing) {
    if (missing.empty()) return;
    const std::int64_t highest = highest_array_index(request_.sbatch_options);
    std::map<std::int64_t, std::vector<std::int64_t>> by_offset;
    for (const std::int64_t part : missing)
      by_offset[(part - 1) / highest * highest].push_back((part - 1) % highest + 1);
    for (const auto& [offset, tasks] : by_offset) {
      const std::string added = offset == 0 ? "" : fmt::format("{}+", offset);
      for (const std::string& array : array_expressions(tasks)) {
        submit(offset == 0 ? "parts" : fmt::format("parts-after-{}", offset), part_script(offset),
               "part-" + added + "%a.log", {"--array=" + array});
      }
    }
  }

  [[nodiscard]] std::vector<std::string> after_the_parts() const {
    if (jobs_.empty()) return {};
    std::string dependency = "--dependency=afterok";
    for (const SlurmJob& job : jobs_) dependency += ':' + job.id;
    return {dependency, "--kill-on-invalid-dep=yes"};
  }

  [[nodiscard]] static std::string script_head() {
    return fmt::format("#!/bin/sh\nset -e\ncd {}\n", shell_word(fs::current_path().string()));
  }

  [[nodiscard]] std::string part_script(std::int64_t offset) const {
    const std::string number = fmt::format("\"$(({} + SLURM_ARRAY_TASK_ID))\"", offset);
    const std::string file = shell_word(prefix()) + number + shell_word(suffix(fingerprint_));
    const std::string render =
        fmt::format("{} --threads=\"${{SLURM_CPUS_ON_NODE:-0}}\" {} --part={}/{} -o {}\n",
                    command_line({request_.program.string(), "render", fs::absolute(request_.scene_file).string()}),
                    command_line(options_) + ' ' + shell_word("--plan=" + plan_file(fingerprint_).string()), number,
                    request_.parts, sequence_ ? shell_word(output_.string()) : file);
    return script_head() + render + (sequence_ ? "touch " + file + '\n' : "");
  }

  [[nodiscard]] std::string join_script() const {
    std::vector<std::string> join{request_.program.string(), "join", "-o", output_.string()};
    if (request_.render.max_bytes) join.push_back(fmt::format("--max-size={}", *request_.render.max_bytes));
    for (std::int64_t part = 1; part <= request_.parts; ++part) join.push_back(part_path(part));
    return script_head() + command_line(join) + '\n';
  }

  /// Submits one script. Slurm writes the log, and adds why if it kills the job. The log is named from the job's own
  /// folder, since Slurm would expand any % in a longer path.
  void submit(const std::string& name, const std::string& script, const std::string& log,
              const std::vector<std::string>& own_options) {
    const Path file = folder_ / (name + ".sh");
    std::vector<std::string> sbatch{"sbatch", "--parsable", "--job-name=mandelreel-" + name,
                                    "--chdir=" + folder_.string(), "--output=" + log};
    // A job can wait only for those on its own cluster.
    for (const auto& options : {request_.sbatch_options, own_options,
                                jobs_.empty() ? std::vector<std::string>() : jobs_.front().cluster_options()})
      sbatch.insert(sbatch.end(), options.begin(), options.end());
    sbatch.push_back(file.string());
    if (request_.dry_run) {
      printed_ += fmt::format("# {}\n{}\n", replace_all(command_line(sbatch), "\n", "\n# "), script);
      jobs_.push_back({"PARTS_JOB"});
      return;
    }
    write_file(file, script);
    printed_ += jobs_.emplace_back(run_sbatch(sbatch)).id + '\n';
    std::string record;
    for (const SlurmJob& job : jobs_) record += job.text() + '\n';
    write_file(folder_ / "jobs", record);
  }

  const SubmitRequest& request_;
  const Control& control_;
  std::vector<std::string> options_;
  Path output_;
  Path folder_;
  bool sequence_ = false;
  std::string extension_;
  std::string fingerprint_;
  EarlierFingerprints earlier_;
  std::string sound_digest_;
  std::vector<SlurmJob> jobs_;
  std::string printed_;
};

}  // namespace

std::string submit_render(const Film& film, const SubmitRequest& request, const Control& control) {
  return Submission(film, request, control).run();
}

}  // namespace mandelreel
