#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "base/files.h"

namespace mandelreel {

/// What the studio keeps of a scene from one start to the next, in a hidden file beside it. That exists only while
/// there is something to keep. Several studios may share it.
class DraftFile {
 public:
  static constexpr int version = 1;

  struct Draft {
    std::string text;
    std::string base;  ///< A digest of the file's text that it was made from.
  };

  explicit DraftFile(const Path& scene);

  /// Writes what has changed here, and takes up another studio's bookmarks. `unsaved` is the present text, unless the
  /// scene's file holds that.
  void keep(const std::optional<Draft>& unsaved);

  /// Why it cannot be read or written, if it cannot.
  [[nodiscard]] const std::string& trouble() const { return trouble_; }

  /// Texts that were left unsaved before this start, and are neither restored nor discarded. The newest is last.
  std::vector<Draft> left;
  nlohmann::json bookmarks = nlohmann::json::array();

 private:
  [[nodiscard]] nlohmann::json content(const std::optional<Draft>& unsaved) const;

  Path path_;
  std::string stamp_;
  nlohmann::json kept_;   ///< This studio's share of it, when it was last read or written.
  bool foreign_ = false;  ///< One that cannot be read is left as it is.
  std::string trouble_;
};

}  // namespace mandelreel
