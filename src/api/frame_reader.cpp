#include <thread>

#include "api/calls.h"
#include "api/frame_queue.h"
#include "api/movie_state.h"
#include "render/output/memory_budget.h"

namespace mandelreel {
namespace {

/// Makes frames as a render does, with the queue in place of an encoder.
void make_frames(const Film& film, FrameRange range, Depth depth, FrameQueue& queue, const Control& control) {
  ReferenceCache references;
  Film shown = at_depth(film, depth);
  if (depth != Depth::linear) shown.video.hdr = Hdr::none;
  const PixelFormat format = picture_format(depth == Depth::bits8 ? 8 : shown.video.bits);
  const FilmPlan plan(std::move(shown), {.symmetry = true}, references, control);
  const MemoryBudget budget(plan.film(), film.channels(), format, {}, thread_count(), std::nullopt,
                            {references.bytes()});
  FrameRenderer renderer(references, control.cancel, budget.tiles);
  const auto pool = std::make_shared<PagePool>();
  VideoRenderer(plan, renderer, format, *pool, budget.depth).make(range, [&](std::int64_t number, Raster pixels) {
    const std::int64_t done = number + 1 - range.first;
    control.progress(
        {"rendering", static_cast<double>(done) / static_cast<double>(range.count()), done, range.count()});
    queue.push(pixels_of(std::move(pixels).into_picture(), pool));
  });
}

/// The same options, with a token that the reader can raise too.
Options stopped_by(const std::stop_source& source, Options options) {
  options.stop = source.get_token();
  return options;
}

}  // namespace

struct FrameReader::State {
  explicit State(const Options& options)
      : on_stop(options.stop, [this] { stop.request_stop(); }), call(stopped_by(stop, options)) {}
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    if (!finished) stop.request_stop();
    queue.abandon();
  }

  std::stop_source stop;
  std::stop_callback<std::function<void()>> on_stop;
  Call call;
  FrameQueue queue;
  std::atomic<bool> finished = false;
  std::jthread maker;  ///< Declared last, so that the thread is joined first.
};

FrameReader::FrameReader(std::unique_ptr<State> state) : state_(std::move(state)) {}
FrameReader::FrameReader(FrameReader&& other) noexcept = default;
FrameReader& FrameReader::operator=(FrameReader&& other) noexcept = default;
FrameReader::~FrameReader() = default;

std::optional<Pixels> FrameReader::next() { return state_->queue.pop(); }

FrameReader Movie::frames(Frames range, Depth depth, const Options& options) const {
  if (frame_count() == 0)
    throw SceneError("this scene is a still, and has no frames; take one picture, or set video.duration");
  if (range.first < 0 || range.first > std::min(range.end, frame_count()))
    throw SceneError("there are no such frames; give a range in order, within 0 to " + std::to_string(frame_count()));
  auto reader = std::make_unique<FrameReader::State>(options);
  reader->call.warn_of(state_->film);
  const FrameRange chosen{range.first, std::min(range.end, frame_count())};
  const auto make = [&own = *reader, movie = state_, chosen, depth] {
    std::exception_ptr failure;
    try {
      own.call.run([&](const Control& control) { make_frames(movie->film, chosen, depth, own.queue, control); });
    } catch (...) {
      failure = std::current_exception();
    }
    own.finished = true;
    own.queue.close(failure);
  };
  reader->maker = translated([&] { return std::jthread(make); });
  return FrameReader(std::move(reader));
}

}  // namespace mandelreel
