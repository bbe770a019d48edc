#include "api/calls.h"

#include "base/processor.h"
#include "base/threads/thread_limit.h"

namespace mandelreel {

Call::Call(Options options)
    : options_(std::move(options)),
      flag_(options_.stop_flag != nullptr ? *options_.stop_flag : own_flag_),
      on_stop_(options_.stop, [this] { flag_ = true; }),
      control_{Cancel(flag_)} {
  translated(check_processor);
  if (options_.threads < 0) throw SceneError("the number of threads is below 0; use 0 for one for each core");
  if (options_.on_warning) control_.notify = options_.on_warning;
  options_.threads = startable_threads(options_.threads, control_.notify);
  if (!options_.on_progress) return;
  control_.progress = [this](const Progress& now) {
    options_.on_progress({now.stage, now.fraction, now.frames_done, now.frame_count, now.zoom});
  };
}

void Call::warn_of(const Film& film) const {
  for (const std::string& warning : film.warnings) control_.notify(warning);
}

void Call::run(const std::function<void(const Control&)>& work) const {
  translated([&] { with_threads(options_.threads, [&] { work(control_); }); });
}

bool release_threads() { return end_worker_threads(); }

RenderRequest request_for(const Path& output, const RenderSettings& settings) {
  const EncoderSettings& encoder = settings.encoder;
  RenderRequest request{.output = output,
                        .direct = settings.direct,
                        .encoder = {encoder.codec, encoder.crf, encoder.preset, encoder.encoder, encoder.options},
                        .max_bytes = encoder.max_bytes,
                        .memory = settings.memory,
                        .cache = settings.cache,
                        .cache_bytes = settings.cache_bytes,
                        .pipe = settings.pipe,
                        .plan = settings.plan,
                        .final_name = settings.final_name};
  if (const auto& frames = settings.frames) {
    if (frames->first < 0) throw InputError("the first frame is below 0; frames count from 0");
    request.frames = {frames->first, std::min(frames->end, max_frames)};
  }
  if (const auto& part = settings.part) {
    if (part->number < 1 || part->number > part->count) throw InputError("there is no such part; they count from 1");
    request.part = {part->number, part->count};
  }
  return request;
}

Film at_depth(Film film, Depth depth) {
  if (depth == Depth::bits8) return film;
  film.video.bits = depth == Depth::bits16 ? 16 : 32;
  return film;
}

Pixels pixels_of(Picture picture, std::shared_ptr<void> pool) {
  struct Held {
    std::shared_ptr<void> pool;  ///< Declared first, so that the pool outlives the picture.
    Picture picture;
  };
  const auto held = std::make_shared<Held>(Held{std::move(pool), std::move(picture)});
  const Picture& kept = held->picture;
  return {kept.size.width,
          kept.size.height,
          kept.bits == 8    ? Depth::bits8
          : kept.bits == 16 ? Depth::bits16
                            : Depth::linear,
          {held, reinterpret_cast<std::byte*>(held->picture.bytes.data())},
          static_cast<std::ptrdiff_t>(kept.row_bytes()),
          static_cast<std::ptrdiff_t>(kept.pixel_bytes()),
          kept.bits / 8};
}

}  // namespace mandelreel
