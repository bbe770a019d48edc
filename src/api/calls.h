#pragma once
// What every call of the public API does with its options and its errors.

#include "base/control.h"
#include "base/threads/parallel.h"
#include "jobs/export/render_request.h"
#include "mandelreel/mandelreel.h"

namespace mandelreel {

/// Runs `work`, with the public exceptions in place of the internal ones.
template <class Work>
auto translated(const Work& work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw SceneError(error.what());
  } catch (const Cancelled& error) {
    throw Stopped(error.what());
  } catch (const WorkError& error) {
    throw RenderError(error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    throw RenderError(error.what());
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::resource_unavailable_try_again) throw;
    throw RenderError("this process is short of threads or memory; use fewer threads, or raise its limits");
  }
}

/// One call of the public API: runs work with the threads, callbacks and stop token of its `Options`.
class Call {
 public:
  explicit Call(Options options);
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call() = default;

  /// Passes the warnings from reading a scene to the caller's `on_warning`.
  void warn_of(const Film& film) const;
  void run(const std::function<void(const Control&)>& work) const;

 private:
  Options options_;
  std::atomic<bool> own_flag_ = false;  ///< The stop flag if the options give none.
  std::atomic<bool>& flag_;
  std::stop_callback<std::function<void()>> on_stop_;
  Control control_;
};

/// Converts the public settings to the engine's request. Throws `InputError` if a value is out of range.
RenderRequest request_for(const Path& output, const RenderSettings& settings);

/// The film with `video.bits` set for this bit depth. `Depth::bits8` leaves the film as it is.
Film at_depth(Film film, Depth depth);

/// Wraps a picture without copying it. `pool` is where the picture's memory came from, which is kept alive, or null.
Pixels pixels_of(Picture picture, std::shared_ptr<void> pool = nullptr);

}  // namespace mandelreel
