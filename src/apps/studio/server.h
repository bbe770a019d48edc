#pragma once

#include "base/control.h"
#include "base/files.h"

namespace mandelreel {

struct StudioOptions {
  Path scene;
  int port = 0;  ///< 0 picks a free one.
  bool open_browser = false;
  int threads = 0;
  /// Called with the page's address, including its secret token, once the port is open.
  std::function<void(const std::string&)> ready;
  bool choosing = false;  ///< Whether the page opens on a start screen.
  Path first_file;        ///< If not empty, a file that the start screen takes as if it were dropped there.
};

/// Serves the studio on the loopback interface until it is cancelled.
void serve_studio(const StudioOptions& options, const Control& control);

}  // namespace mandelreel
