#pragma once

#include <map>

#include "studio/messages.h"
#include "studio/viewer.h"

namespace mandelreel {

/// Everything that the page can ask for, apart from HTTP. Threads may share it.
class Session {
 public:
  Session(const Path& scene, int threads) : document_(scene), threads_(threads) {}

  struct Answer {
    std::string type;
    std::string body;
  };

  /// Throws `InputError` for a bad request, and `Cancelled` for one that a newer has overtaken.
  Answer answer(const std::string& action, const Json& request);

  /// Cancels whatever is being worked on.
  void stop();

 private:
  using Flag = std::shared_ptr<std::atomic<bool>>;

  std::shared_ptr<const Scene> scene();
  /// Cancels the channel's last request, and returns the flag by which the next will cancel this one.
  Flag overtake(const std::string& channel);
  Json state();
  void change(const std::string& action, const Json& request);
  std::string picture(const Json& request);
  Json nearest_copy(const Json& request);
  Json render(const Json& request, bool starts);

  std::mutex mutex_;
  Document document_;
  std::map<std::string, Flag> channels_;
  Viewer viewer_;
  BackgroundRender render_;
  int threads_;
};

}  // namespace mandelreel
