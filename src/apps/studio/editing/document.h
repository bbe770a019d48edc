#pragma once

#include <deque>

#include "apps/studio/editing/draft_file.h"
#include "apps/studio/editing/scene_edits.h"
#include "base/text_encoding.h"

namespace mandelreel {

/// The scene file as the studio has it: unsaved edits, their undo history, and what is on the disk.
class Document {
 public:
  /// A file that does not exist yet starts as a view of the whole set.
  explicit Document(Path path);

  /// Takes up a change that another program made to it or to a file that it names, unless there are unsaved edits to
  /// conflict with.
  void watch();
  /// Drops the unsaved edits, which stay in the undo history, for what is on the disk.
  void reload();
  /// Throws `InputError` if the file has changed meanwhile, unless told to `overwrite` it. The other version then
  /// goes to a file of its own, which is returned.
  std::optional<Path> save(bool overwrite);

  /// Puts unsaved edits and bookmarks where the next start finds them.
  void keep_draft();
  /// Takes up or drops the newest draft that an earlier start left.
  void settle_draft(bool restore);
  void set_bookmarks(nlohmann::json bookmarks) { drafts_.bookmarks = std::move(bookmarks); }
  [[nodiscard]] const DraftFile& drafts() const { return drafts_; }

  /// Edits in a row with the same `gesture`, such as one drag of a slider, are undone as one.
  void edit(const std::function<std::string(const SceneText&)>& change, const std::string& gesture = "");
  void undo() { travel(undo_, redo_); }
  void redo() { travel(redo_, undo_); }

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  /// The last scene that could be read.
  [[nodiscard]] const std::shared_ptr<const Scene>& scene() const { return scene_; }
  /// Why the present text cannot be, if it cannot.
  [[nodiscard]] const std::string& error() const { return error_; }
  [[nodiscard]] std::uint64_t revision() const { return revision_; }
  [[nodiscard]] bool edited() const { return text_ != saved_.text; }
  [[nodiscard]] bool unsaved() const { return edited() || !saved_bytes_; }
  [[nodiscard]] bool conflict() const { return conflict_; }
  [[nodiscard]] bool can_undo() const { return !undo_.empty(); }
  [[nodiscard]] bool can_redo() const { return !redo_.empty(); }

 private:
  [[nodiscard]] std::optional<std::string> bytes_on_disk() const;
  /// Changes when any of the named files does.
  [[nodiscard]] std::string stamp() const;
  void show(std::string text);
  void remember();
  void travel(std::deque<std::string>& from, std::deque<std::string>& to);

  Path path_;
  DraftFile drafts_;
  std::vector<Path> named_;
  std::string stamp_;
  double own_duration_ = 0;
  std::optional<std::string> saved_bytes_;
  DecodedText saved_;
  std::string text_;
  std::shared_ptr<const Scene> scene_;
  std::string error_;
  std::uint64_t revision_ = 0;
  bool conflict_ = false;
  bool outdated_draft_ = false;  ///< Whether the text comes from a draft that is older than the file.
  std::string gesture_;
  std::deque<std::string> undo_, redo_;
};

}  // namespace mandelreel
