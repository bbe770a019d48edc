#include "jobs/export/render_job.h"

#include <fmt/format.h>

#include "base/platform/memory.h"
#include "base/threads/parallel.h"
#include "jobs/checkpoint/pipe_store.h"
#include "jobs/checkpoint/segment_store.h"
#include "jobs/checkpoint/sequence_store.h"
#include "jobs/export/choose_plan.h"
#include "jobs/export/counts_file.h"
#include "jobs/export/passes.h"
#include "jobs/export/warnings.h"
#include "jobs/export/write_output.h"
#include "render/output/memory_budget.h"
#include "render/output/sample_planes.h"
#include "render/output/video_renderer.h"
#include "scene/format/portable_text.h"

namespace mandelreel {
namespace {

class RenderJob {
 public:
  RenderJob(const RenderSetup& setup, const RenderRequest& request, const WorkFolder* work, const Control& control)
      : setup_(setup),
        request_(request),
        control_(control),
        disk_(request.cache.empty() ? nullptr : std::make_unique<DiskCache>(request.cache, request.cache_bytes)),
        references_(disk_.get()),
        stored_(choose_plan(setup, request, work, disk_.get(), references_, control)),
        plan_(setup.film,
              {.direct = request.direct,
               .counts_only = setup.counts,
               .symmetry = stored_.symmetry.value_or(false),
               .released_filter = stored_.released_filter,
               .alpha = setup.film.video.alpha},
              references_, control, {stored_.surveys}),
        workload_(plan_),
        range_(chosen_range()),
        budget_(checked_budget()) {}

  void warn() {
    if (setup_.counts) return;
    warn_of_seam(plan_, references_, control_);
    warn_of_flashing(setup_.film, control_.notify);
  }

  RenderReport write_files(const WorkFolder& work) {
    const Film& film = setup_.film;
    if (setup_.encoding) {
      write_segments(*setup_.encoding, work);
      SavedSegments(work).replace(range_);
      work.report_left_over(control_.notify);
    } else {
      SequenceStore sequence(film, request_.output, budget_.encoder_threads, range_, work, control_);
      if (!film.video.passes.empty()) add_passes(sequence);
      setup_.counts ? fill_with_counts(sequence) : fill(sequence);
      work.discard();
    }
    return report_;
  }

  RenderReport write_pipe() {
    PipeStore pipe(setup_.film.video, setup_.pixel_format(), budget_.encoder_threads.queued_frames, request_.pipe);
    fill(pipe);
    return report_;
  }

 private:
  void add_passes(SequenceStore& sequence) {
    const Film& film = setup_.film;
    PlanOptions options = options_for_counts(film);
    options.deterministic_survey = request_.part.has_value();
    const auto of_counts = std::make_shared<const FilmPlan>(film, options, references_, control_);
    sequence.add_planes([this, of_counts](std::int64_t frame) {
      return passes_at(*of_counts, static_cast<double>(frame) / setup_.film.video.fps.value(), references_,
                       control_.cancel);
    });
  }

  /// A segment that is damaged while the render runs is found at the end, and made again.
  void write_segments(const Encoding& encoding, const WorkFolder& work) {
    constexpr int most_attempts = 3;
    const Video& video = setup_.film.video;
    OutputSpec spec = output_spec();
    if (spec.sound && video.audio) warn_of_damaged_sound(*video.audio, spec.sound_from, spec.sound_to, control_);
    for (int attempt = 1;; ++attempt) {
      SegmentStore segments({encoding, video.size, video.fps}, budget_.encoder_threads, range_, workload_, work,
                            control_);
      fill(segments);
      frame_memory_.emplace();
      release_freed_memory();
      spec.verify_segments = [&] { segments.verify(); };
      try {
        return write_output(segments.segment_list(), spec, work, control_);
      } catch (const DamagedSegment&) {
        if (attempt == most_attempts) throw;
      }
    }
  }

  [[nodiscard]] FrameRange chosen_range() const {
    const FrameRange whole{0, setup_.film.frame_count()};
    if (request_.part)
      return stored_.part(*request_.part)
          .value_or(workload_.part(whole, request_.part->number - 1, request_.part->count));
    return request_.frames ? FrameRange{request_.frames->first, std::min(request_.frames->end, whole.end)} : whole;
  }

  /// Shares out the memory. Must follow the survey, which shows how large the reference orbits are.
  [[nodiscard]] MemoryBudget checked_budget() {
    const Film& film = setup_.film;
    warn_of_empty_view(plan_, references_, control_);
    const bool animation = setup_.container && is_animation(*setup_.container);
    const OtherMemory other{
        references_.bytes(),
        animation ? animation_bytes(film.video.size, range_.count(), {*setup_.container, request_.encoder.crf}) : 0};
    const MemoryBudget budget(film, film.channels() | (request_.cache.empty() ? Channels() : basic_channels),
                              setup_.pixel_format(), setup_.encoder_cost(), thread_count(), request_.memory, other);
    if (request_.memory && budget.tiles < budget.working) {
      control_.notify(fmt::format(
          "a frame's samples do not fit in --memory, so some are computed again and again; {} MiB would keep them",
          ((budget.fixed + budget.working * 5 / 4) >> 20) + 1));
    }
    return budget;
  }

  /// Makes the frames that a store lacks.
  void fill(FrameStore& store) {
    FrameRenderer renderer(references_, control_.cancel, budget_.tiles, disk_.get());
    VideoRenderer video(plan_, renderer, setup_.pixel_format(), *frame_memory_, budget_.depth);
    begin_report(store);
    for (FrameRange gap{range_.first, range_.first}; gap.end < range_.end; gap.first = ++gap.end) {
      while (gap.end < range_.end && !store.had(gap.end)) ++gap.end;
      video.make(gap, [&](std::int64_t frame, Raster pixels) {
        store.write(frame, std::move(pixels));
        report_frame(frame);
      });
    }
    store.finish();
    end_report(renderer.tiles().work());
  }

  /// Writes raw counts for the frames that a store lacks. Each frame has one sample in the middle of each pixel, so
  /// frames share no samples.
  void fill_with_counts(SequenceStore& store) {
    const Film& film = setup_.film;
    FrameRenderer renderer(references_, control_.cancel, budget_.tiles, disk_.get());
    begin_report(store);
    for (std::int64_t frame = range_.first; frame < range_.end; ++frame) {
      if (store.had(frame)) continue;
      const FrameSpec spec =
          plan_.still({.seconds = static_cast<double>(frame) / film.video.fps.value(), .size = film.video.size});
      const int raw_values =
          source_kind(plan_.shot(plan_.main_shot(film.playback().time_of_frame(frame)).shot).shot()).raw_values;
      store.save(frame, [&](PendingFile& file) { write_counts(renderer, spec, raw_values, file, [](double) {}); });
      report_frame(frame);
    }
    end_report(renderer.tiles().work());
  }

  [[nodiscard]] OutputSpec output_spec() const {
    const Film& film = setup_.film;
    const double fps = film.video.fps.value();
    const std::optional<SoundCut> sound = sound_cut_of(film);
    OutputSpec output_spec{request_.output,
                           film.video.size,
                           {setup_.container.value(), request_.encoder.crf, request_.max_bytes, film.video.pause},
                           sound};
    output_spec.film = portable_scene(film, control_.notify);
    output_spec.final_name = request_.final_name;
    output_spec.sound_digest = setup_.sound_digest;
    if (!request_.part) output_spec.chapters = chapters_of(film, range_);
    // A clip gets the sound under it. Of the parts, the first carries it all, for `join` to copy.
    const FrameRange heard = request_.part ? FrameRange{0, film.frame_count()} : range_;
    if (heard.first != range_.first) output_spec.sound.reset();
    output_spec.sound_from = static_cast<double>(heard.first) / fps;
    output_spec.sound_to = static_cast<double>(heard.end) / fps;
    if (request_.part || request_.frames) {
      output_spec.record = PartRecord{setup_.fingerprint,
                                      range_,
                                      film.frame_count(),
                                      film.video.fps,
                                      "",
                                      sound,
                                      setup_.sound_digest,
                                      output_spec.sound && heard.count() == film.frame_count(),
                                      film.video.pause,
                                      "",
                                      stored_};
      output_spec.record->earlier = setup_.earlier;
      output_spec.record->transfer = film.video.transfer;
      output_spec.record->chapters = chapters_of(film, {0, film.frame_count()});
    }
    return output_spec;
  }

  void begin_report(const FrameStore& store) {
    work_to_do_ = work_done_ = 0;
    report_ = {range_, 0, setup_.film.video.size};
    for (std::int64_t frame = range_.first; frame < range_.end; ++frame) {
      report_.resumed += store.had(frame) ? 1 : 0;
      work_to_do_ += store.had(frame) ? 0 : workload_.cost({frame, frame + 1});
    }
    if (report_.resumed > 0)
      control_.notify(
          fmt::format("going on with an unfinished render: {} of {} frames are done", report_.resumed, range_.count()));
    report_.references = references_.seconds();
    report_.surveying = std::max(0.0, watch_.lap() - report_.references);
    frames_done_ = report_.resumed;
    control_.progress({"rendering", 0, frames_done_, range_.count()});
  }

  void report_frame(std::int64_t frame) {
    work_done_ += workload_.cost({frame, frame + 1});
    const FloatExp zoom = plan_.moment_at(setup_.film.playback().time_of_frame(frame)).view.zoom;
    control_.progress({"rendering", work_done_ / work_to_do_, ++frames_done_, range_.count(), zoom_text(zoom, 2)});
  }

  void end_report(const TileWork& work) {
    const double later_references = references_.seconds() - report_.references;
    report_.samples = work.effort.samples;
    report_.references += later_references;
    report_.iterating = work.iterating_seconds / thread_count();
    report_.drawing = std::max(0.0, watch_.seconds() - later_references - report_.iterating);
    report_.encoder_threads = budget_.encoder_threads;
  }

  Stopwatch watch_;
  const RenderSetup& setup_;
  const RenderRequest& request_;
  const Control& control_;

  std::unique_ptr<DiskCache> disk_;
  ReferenceCache references_;
  StoredPlan stored_;
  FilmPlan plan_;
  Workload workload_;
  FrameRange range_;
  MemoryBudget budget_;
  /// The frames' memory, which must outlive the stores, whose encoders hold frames.
  std::optional<PagePool> frame_memory_{std::in_place};
  RenderReport report_;
  std::int64_t frames_done_ = 0;
  double work_to_do_ = 0;
  double work_done_ = 0;
};

}  // namespace

RenderReport render_video(Film film, const RenderRequest& request, const Control& control) {
  const RenderSetup setup = set_up_render(std::move(film), request, control.notify);
  std::optional<WorkFolder> work;
  if (!setup.piped) {
    prepare_output(setup.container ? request.output : FramePattern(request.output).path(0));
    work.emplace(work_folder_of(setup, request), setup.fingerprint, control.notify, setup.earlier);
  }
  RenderJob job(setup, request, work ? &*work : nullptr, control);
  job.warn();
  return work ? job.write_files(*work) : job.write_pipe();
}

}  // namespace mandelreel
