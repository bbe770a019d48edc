#include "jobs/render_job.h"

#include <fmt/core.h>

#include "jobs/advice.h"
#include "jobs/deliver.h"
#include "jobs/piece_store.h"
#include "jobs/pump.h"
#include "jobs/sequence_store.h"
#include "render/renderer.h"

namespace mandelreel {
namespace {

class RenderJob {
 public:
  RenderJob(const Order& order, const RenderRequest& request, const WorkFolder& work, const Control& control)
      : order_(order),
        request_(request),
        work_(work),
        control_(control),
        memory_(order.scene, request.memory, order.encoding ? order.encoding->bytes_per_pixel : 0),
        disk_(request.cache.empty() ? nullptr : std::make_unique<DiskCache>(request.cache, request.cache_bytes)),
        references_(disk_.get()),
        plan_(order.scene, {.direct = request.direct, .least = Thoroughness::sketch}, references_, control),
        estimate_(plan_),
        range_(chosen_range()) {}

  RenderReport run() {
    warn_of_empty_view(plan_, references_, control_);
    warn_of_seam(plan_, references_, control_);
    const std::unique_ptr<FrameStore> store = open_store();
    Renderer renderer(plan_, references_, disk_.get(), tile_memory(), control_.cancel);
    begin_report(*store);

    Pump pump(store->writers(), [&](std::int64_t frame, const Picture& picture) { store->write(frame, picture); });
    for (std::int64_t frame = range_.first; frame < range_.end; ++frame) {
      if (store->had(frame)) continue;
      pump.push(frame, renderer.frame(frame, range_.end, order_.picture_bits()));
      report_frame(frame);
    }
    pump.drain();
    store->finish();
    return end_report(renderer);
  }

 private:
  [[nodiscard]] FrameRange chosen_range() const {
    const FrameRange whole{0, order_.scene.frame_count()};
    if (request_.part) return estimate_.part(whole, request_.part->number - 1, request_.part->count);
    return request_.frames ? FrameRange{request_.frames->first, std::min(request_.frames->end, whole.end)} : whole;
  }

  [[nodiscard]] std::size_t tile_memory() const {
    if (!request_.memory) return memory_.tiles;
    if (references_.bytes() > memory_.tiles / 2) {
      throw InputError(fmt::format("with its reference orbit this render needs at least {} MiB; raise --memory",
                                   ((memory_.fixed + 2 * references_.bytes()) >> 20) + 1));
    }
    const std::size_t left = memory_.tiles - references_.bytes();
    if (left < memory_.working) {
      control_.notify(fmt::format(
          "a frame's samples do not fit in --memory, so some are computed again and again; {} MiB would keep them",
          ((memory_.fixed + memory_.working * 5 / 4 + references_.bytes()) >> 20) + 1));
    }
    return left;
  }

  std::unique_ptr<FrameStore> open_store() {
    if (!order_.container) return std::make_unique<SequenceStore>(order_, request_.output, range_, work_, control_);
    return std::make_unique<PieceStore>(order_, range_, estimate_, work_, control_, [this](const Reel& reel) {
      deliver(reel, delivery_of(reel), work_, control_);
    });
  }

  [[nodiscard]] Delivery delivery_of(const Reel& reel) const {
    const Scene& scene = order_.scene;
    const double fps = scene.video.fps.value();
    const std::optional<SoundCut> sound = sound_cut_of(scene);
    Delivery delivery{
        request_.output, scene.video.size, {order_.container.value(), request_.encoder.crf, request_.max_bytes}, sound};
    // A clip gets the sound under it. Of the parts, the first carries it all, for `join` to copy.
    const FrameRange heard = request_.part ? FrameRange{0, scene.frame_count()} : range_;
    if (heard.first != range_.first) delivery.sound.reset();
    delivery.sound_from = static_cast<double>(heard.first) / fps;
    delivery.sound_to = static_cast<double>(heard.end) / fps;
    if (request_.part || request_.frames) {
      delivery.comment = PartRecord{order_.fingerprint,
                                    range_,
                                    scene.frame_count(),
                                    scene.video.fps,
                                    digest_of(reel),
                                    sound,
                                    sound ? sound_digest_of(*sound) : "",
                                    delivery.sound && heard.count() == scene.frame_count()}
                             .json();
    }
    return delivery;
  }

  void begin_report(const FrameStore& store) {
    report_ = {range_, 0, order_.scene.video.size};
    for (std::int64_t frame = range_.first; frame < range_.end; ++frame) {
      report_.resumed += store.had(frame) ? 1 : 0;
      work_to_do_ += store.had(frame) ? 0 : estimate_.seconds({frame, frame + 1});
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
    work_done_ += estimate_.seconds({frame, frame + 1});
    const Wide zoom = plan_.timeline().at(plan_.timeline().time_of_frame(frame)).view.zoom;
    control_.progress({"rendering", work_done_ / work_to_do_, ++frames_done_, range_.count(), zoom_text(zoom, 2)});
  }

  RenderReport end_report(const Renderer& renderer) {
    const RenderTimes& times = renderer.times();
    report_.samples = renderer.effort().samples;
    report_.iterating = times.iterating - (references_.seconds() - report_.references);
    report_.references = references_.seconds();
    report_.colouring = times.colouring;
    report_.encoding = watch_.seconds() - times.iterating - times.colouring;
    return report_;
  }

  Stopwatch watch_;
  const Order& order_;
  const RenderRequest& request_;
  const WorkFolder& work_;
  const Control& control_;
  MemoryPlan memory_;
  std::unique_ptr<DiskCache> disk_;
  References references_;
  Plan plan_;
  Estimate estimate_;
  FrameRange range_;
  RenderReport report_;
  std::int64_t frames_done_ = 0;
  double work_to_do_ = 0;
  double work_done_ = 0;
};

}  // namespace

RenderReport render_video(Scene scene, const RenderRequest& request, const Control& control) {
  const Order order = make_order(std::move(scene), request, control.notify);
  prepare_output(order.container ? request.output : FramePattern(request.output).path(0));
  const WorkFolder work(order.container ? WorkFolder::beside(request.output) : SequenceStore::work_folder(request),
                        order.fingerprint, control.notify);
  return RenderJob(order, request, work, control).run();
}

}  // namespace mandelreel
