#include "jobs/slurm.h"

#include <fmt/format.h>

#include <fstream>

#include "base/process.h"
#include "base/text.h"
#include "encoder/animation.h"
#include "saved/part_record.h"

namespace mandelreel {
namespace {

namespace fs = std::filesystem;

class Submission {
 public:
  Submission(const Scene& scene, const SubmitRequest& request, const Control& control)
      : request_(request),
        control_(control),
        options_(request.render_options),
        output_(fs::absolute(request.render.output)) {
    const Order whole = make_order(scene, request.render, control.notify);
    sequence_ = !whole.container;
    const bool animation = whole.container && is_animation(*whole.container);
    extension_ = animation ? ".mkv" : extension_of(output_);
    RenderRequest part = request.render;
    part.part = Part{1, request.parts};
    part.max_bytes.reset();
    if (animation) {
      // The parts are lossless videos, so they must be told the size and rate that the animation gets.
      const Video& video = whole.scene.video;
      options_.insert(options_.end(), {fmt::format("--size={}x{}", video.size.width, video.size.height),
                                       fmt::format("--fps={}/{}", video.fps.frames, video.fps.seconds)});
      part.output = "part.mkv";
    }
    const Order each = make_order(whole.scene, part, [](const std::string&) {});
    fingerprint_ = each.fingerprint;
    if (const std::optional<SoundCut> sound = sound_cut_of(each.scene)) sound_digest_ = sound_digest_of(*sound);
    folder_ = sequence_ ? output_.parent_path() / ".parts" : Path(output_.string() + ".parts");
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
    std::vector<std::string> after;
    if (!missing.empty()) {
      const std::string job = submit("parts", part_script(), {fmt::format("--array={}", fmt::join(missing, ","))});
      after = {"--dependency=afterok:" + job, "--kill-on-invalid-dep=yes"};
    }
    if (!sequence_) submit("join", join_script(), after);
    if (!request_.dry_run)
      control_.notify(fmt::format("{} of {} parts submitted; their logs go to '{}'", missing.size(), request_.parts,
                                  folder_.string()));
    return printed_;
  }

 private:
  /// What comes before and after a part's number in its file's name.
  [[nodiscard]] std::string prefix() const { return (folder_ / "part-").string(); }
  [[nodiscard]] std::string suffix() const {
    return fmt::format("-of-{}{}", request_.parts, sequence_ ? '-' + fingerprint_ + ".done" : extension_);
  }
  [[nodiscard]] std::string part_path(std::int64_t part) const {
    return fmt::format("{}{}{}", prefix(), part, suffix());
  }

  [[nodiscard]] bool is_done(std::int64_t part) const {
    control_.cancel.check();
    if (sequence_ || !fs::exists(part_path(part))) return fs::exists(part_path(part));
    try {
      const PartRecord record = read_part(part_path(part)).record;
      if (record.fingerprint == fingerprint_ && record.sound_digest == sound_digest_) return true;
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
    for (std::uint64_t job = 0; !request_.dry_run && earlier >> job;) {
      const Finished listed = run_program({"squeue", "--noheader", "--format=%i", fmt::format("--jobs={}", job)}, true);
      if (!trim(listed.output).empty()) running += fmt::format("{}{}", running.empty() ? "" : ", ", job);
    }
    return running;
  }

  /// The script opens its own log, since Slurm would expand any % in the path.
  [[nodiscard]] std::string script_head(const std::string& log) const {
    return fmt::format("#!/bin/sh\nset -e\nexec >{}{} 2>&1\ncd {}\n", shell_word((folder_ / "").string()), log,
                       shell_word(fs::current_path().string()));
  }

  [[nodiscard]] std::string part_script() const {
    const std::string number = "\"$SLURM_ARRAY_TASK_ID\"";
    const std::string file = shell_word(prefix()) + number + shell_word(suffix());
    const std::string render =
        fmt::format("{} --threads=\"${{SLURM_CPUS_ON_NODE:-0}}\" {} --part={}/{} -o {}\n",
                    command_line({request_.program.string(), "render", fs::absolute(request_.scene_file).string()}),
                    command_line(options_), number, request_.parts, sequence_ ? shell_word(output_.string()) : file);
    return script_head("part-" + number + ".log") + render + (sequence_ ? "touch " + file + '\n' : "");
  }

  [[nodiscard]] std::string join_script() const {
    std::vector<std::string> join{request_.program.string(), "join", "-o", output_.string()};
    if (request_.render.max_bytes) join.push_back(fmt::format("--max-size={}", *request_.render.max_bytes));
    for (std::int64_t part = 1; part <= request_.parts; ++part) join.push_back(part_path(part));
    return script_head("join.log") + command_line(join) + '\n';
  }

  std::string submit(const std::string& name, const std::string& script, const std::vector<std::string>& own_options) {
    const Path file = folder_ / (name + ".sh");
    std::vector<std::string> sbatch{"sbatch", "--parsable", "--job-name=mandelreel-" + name, "--output=/dev/null"};
    sbatch.insert(sbatch.end(), request_.sbatch_options.begin(), request_.sbatch_options.end());
    sbatch.insert(sbatch.end(), own_options.begin(), own_options.end());
    sbatch.push_back(file.string());
    if (request_.dry_run) {
      printed_ += fmt::format("# {}\n{}\n", replace_all(command_line(sbatch), "\n", "\n# "), script);
      return "PARTS_JOB";
    }
    write_file(file, script);
    const Finished answer = run_program(sbatch);
    std::string job(split(trim(answer.output), ';').front());
    if (answer.status != 0 || job.empty())
      throw WorkError("sbatch refused the " + name + " job; see its message above, then run the same command again");
    printed_ += job + '\n';
    write_file(folder_ / "jobs", printed_);
    return job;
  }

  const SubmitRequest& request_;
  const Control& control_;
  std::vector<std::string> options_;
  Path output_;
  Path folder_;
  bool sequence_ = false;
  std::string extension_;
  std::string fingerprint_;
  std::string sound_digest_;
  std::string printed_;
};

}  // namespace

std::string submit_render(const Scene& scene, const SubmitRequest& request, const Control& control) {
  return Submission(scene, request, control).run();
}

}  // namespace mandelreel
