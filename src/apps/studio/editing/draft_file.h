#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "base/files.h"

namespace mandelreel {

/// A hidden file beside a scene, in which the studio keeps unsaved edits and bookmarks from one run to the next. The
/// file exists only while there is something to keep. Several studios may share it.
class DraftFile {
 public:
  static constexpr int version = 1;

  struct Draft {
    std::string text;
    std::string base;  ///< A digest of the scene file's text from which the draft was made.
  };

  explicit DraftFile(const Path& scene);

  /// Writes this studio's changes to the file, and takes up other studios' bookmarks. `unsaved` is the present text, or
  /// nothing if the scene's file holds that text.
  void keep(const std::optional<Draft>& unsaved);

  /// Why the draft file cannot be read or written. Empty if it can.
  [[nodiscard]] const std::string& trouble() const { return trouble_; }

  /// Texts that were left unsaved before this start, and are neither restored nor discarded. The newest is last.
  std::vector<Draft> left;
  nlohmann::json bookmarks = nlohmann::json::array();

 private:
  [[nodiscard]] nlohmann::json content(const std::optional<Draft>& unsaved) const;

  Path path_;
  std::string stamp_;
  nlohmann::json kept_;   ///< This studio's drafts and bookmarks, as last read or written.
  bool foreign_ = false;  ///< Whether the file could not be read, in which case it is left as it is.
  std::string trouble_;
};

}  // namespace mandelreel
