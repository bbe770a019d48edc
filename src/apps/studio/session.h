#pragma once

#include <map>

#include "apps/studio/editing/uploads.h"
#include "apps/studio/latest_task.h"
#include "apps/studio/messages.h"
#include "apps/studio/tracks.h"
#include "render/view/viewer.h"

namespace mandelreel {

/// The studio's server side for one open scene: answers every request of the browser page, and knows nothing of HTTP.
/// Threads may share it.
class Session {
 public:
  /// With `choosing`, the page offers other scenes to begin with.
  Session(const Path& scene, int threads, bool choosing);

  /// A response's MIME type and body.
  struct Answer {
    std::string type;
    std::string body;
  };

  /// Throws `InputError` or `SceneError` for a bad request, and `Cancelled` or `Stopped` for one that a newer has
  /// overtaken.
  Answer answer(const std::string& action, const Json& request);
  Answer upload(const Uploads::Chunk& chunk);
  /// Copies a file to the folder, for the start screen to begin with. Throws `InputError`.
  void offer(const Path& file);
  /// The video that the last render wrote, or an empty path.
  [[nodiscard]] Path film() const { return render_.status().film; }

  /// Cancels whatever is being worked on.
  void stop();
  /// Writes any unsaved edits to the draft file, and returns a notice about them for the user, or an empty string.
  std::string close();

 private:
  std::shared_ptr<const Shot> scene();
  Path folder();
  /// The whole film, and the time in seconds at which the chosen shot starts in it.
  std::pair<std::shared_ptr<const Film>, double> whole_scene();
  Json change(const std::string& action, const Json& request);
  std::string picture(const Json& request);

  /// Each of the functions from here on answers one request from the page. `answer` lists their names.
  Json state(const Json& request);
  Json settings(const Json& request);
  Json tracks(const Json& request);
  Json nearest(const Json& request);
  Json unskew(const Json& request);
  Json place(const Json& request);
  Json drives(const Json& request);
  Json dive(const Json& request);
  Json new_path(const Json& request);
  Json open(const Json& request);
  Json begin(const Json& request);
  Json save(const Json& request);
  Json command(const Json& request);
  Json estimate(const Json& request);
  Json render(const Json& request);

  std::mutex mutex_;  ///< Guards the open document, `choosing_` and `states_told_`.
  std::unique_ptr<Document> document_;
  bool choosing_;
  std::string offered_;            ///< The name of the copy that `offer` made.
  std::uint64_t states_told_ = 0;  ///< The serial number of the last state that was sent to the page.
  Uploads uploads_;
  Viewer viewer_;
  /// The parts of the page that show pictures, by name, each with the task that draws for it.
  std::map<std::string, std::pair<Viewport, LatestTask>> viewports_;
  LatestTask search_, tracks_, unskewing_, estimating_, listening_;
  SoundStream sound_;
  BackgroundRender render_;
  int threads_;
};

}  // namespace mandelreel
