#pragma once

#include <deque>

#include "apps/studio/editing/draft_file.h"
#include "base/text_encoding.h"
#include "scene/edit/scene_edits.h"

namespace mandelreel {

/// Something that the user does, as the undo history needs it.
struct Action {
  /// Identifies a gesture, such as one drag of a slider. Consecutive actions with the same gesture are undone as one,
  /// unless it is empty.
  std::string gesture{};
  std::string label = "the edit";  ///< Names the action in notices, as in "Undid the edit".
  /// The page's view and time before the action. The server hands this back unread on an undo.
  nlohmann::json spot = nullptr;
};

/// The scene file as the studio has it: unsaved edits, their undo history, and what is on the disk.
class Document {
 public:
  /// A file that does not exist yet starts as a view of the whole set.
  explicit Document(Path path);

  /// Takes up changes that another program made to the scene file or to a file that it names. If the scene file has
  /// changed and there are unsaved edits, sets `conflict` instead of reloading.
  void watch();
  /// Replaces the text by what is on the disk. Unsaved edits stay in the undo history.
  void reload();
  /// Writes the scene file. Throws `InputError` if another program has changed it, unless told to `overwrite`. A
  /// version that is overwritten in that way is copied to a new file, whose path is returned.
  std::optional<Path> save(bool overwrite);

  /// Writes unsaved edits and bookmarks to the draft file, where the studio finds them when it next starts.
  void keep_draft();
  /// Restores or discards the newest draft that an earlier run of the studio left.
  void settle_draft(bool restore);
  void set_bookmarks(nlohmann::json bookmarks, const Action& action = {});
  [[nodiscard]] const DraftFile& drafts() const { return drafts_; }

  /// Replaces the text by what `change` returns, as an action that can be undone.
  void edit(const std::function<std::string(const SceneText&)>& change, const Action& action = {});
  /// Records an action that changes only what the page shows. The redo history is kept.
  void visit(const Action& action) { revision_for(action); }
  /// `undo` and `redo` take the page's present view and time, and return the action, whose `spot` is where the page
  /// should go. They return nothing if there is no action left.
  std::optional<Action> undo(const nlohmann::json& spot = nullptr) { return travel(undo_, redo_, spot); }
  std::optional<Action> redo(const nlohmann::json& spot = nullptr) { return travel(redo_, undo_, spot); }

  /// Chooses the shot that is shown and edited.
  void show_shot(std::size_t number);
  [[nodiscard]] std::size_t shot() const { return shot_; }

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  /// The whole film, from the last text that could be parsed.
  [[nodiscard]] const std::shared_ptr<const Film>& film() const { return film_; }
  /// The chosen shot of `film`, with the film's captions.
  [[nodiscard]] const std::shared_ptr<const Shot>& scene() const { return scene_; }
  /// Why the present text cannot be parsed. Empty if it can.
  [[nodiscard]] const std::string& error() const { return error_; }
  /// A number that rises whenever the text is parsed again.
  [[nodiscard]] std::uint64_t revision() const { return revision_; }
  [[nodiscard]] bool edited() const { return text_ != saved_.text; }
  /// Whether the text is edited, or its file does not exist.
  [[nodiscard]] bool unsaved() const { return edited() || !saved_bytes_; }
  /// Whether another program has changed the file, and that version has not been loaded.
  [[nodiscard]] bool conflict() const { return conflict_; }
  /// Whether the file has changed since the newest draft was made from it.
  [[nodiscard]] bool draft_is_outdated() const;
  /// Whether saving would replace a version of the file that the text was not made from. `save` then keeps a copy of
  /// that version.
  [[nodiscard]] bool displaces() const { return displaces_ && edited(); }
  [[nodiscard]] bool can_undo() const { return !undo_.empty(); }
  [[nodiscard]] bool can_redo() const { return !redo_.empty(); }

 private:
  /// An entry of the undo or redo history: the earlier values of whatever an action changed.
  struct Revision {
    Action action;
    std::size_t shot = 0;
    std::optional<std::string> text{};
    std::optional<nlohmann::json> bookmarks{};
    bool from_outside = false;
  };

  [[nodiscard]] std::optional<std::string> bytes_on_disk() const;
  /// A string that changes when any file that the scene names does.
  [[nodiscard]] std::string stamp() const;
  void show(std::string text);
  /// The undo entry for an action: a new entry, unless the action continues the last one's gesture.
  Revision& revision_for(const Action& action);
  std::optional<Action> travel(std::deque<Revision>& from, std::deque<Revision>& to, const nlohmann::json& spot);

  Path path_;
  DraftFile drafts_;
  std::vector<Path> named_;
  std::string stamp_;
  double own_duration_ = 0;  ///< See `SceneText::own_duration`.
  std::optional<std::string> saved_bytes_;
  DecodedText saved_;
  std::string text_;
  std::shared_ptr<const Film> film_;
  std::shared_ptr<const Shot> scene_;
  std::size_t shot_ = 0;
  std::string error_;
  std::uint64_t revision_ = 0;
  bool conflict_ = false;
  bool displaces_ = false;
  std::string gesture_;
  std::deque<Revision> undo_, redo_;
};

}  // namespace mandelreel
