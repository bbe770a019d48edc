#pragma once

#include <deque>

#include "apps/studio/editing/draft_file.h"
#include "apps/studio/editing/scene_edits.h"
#include "base/text_encoding.h"

namespace mandelreel {

/// Something that the user does, as the undo history needs it.
struct Action {
  /// Actions in a row with the same one, such as one drag of a slider, are undone as one.
  std::string gesture{};
  std::string label = "the edit";
  /// Where the page was beforehand, in the plane and in time. It is handed back unread.
  nlohmann::json spot = nullptr;
};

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
  void set_bookmarks(nlohmann::json bookmarks, const Action& action = {});
  [[nodiscard]] const DraftFile& drafts() const { return drafts_; }

  void edit(const std::function<std::string(const SceneText&)>& change, const Action& action = {});
  /// Records an action that changes only what the page shows. It leaves what can be redone.
  void visit(const Action& action) { revision_for(action); }
  /// Each takes where the page is, and returns the action with where it should go. Nothing if there is none.
  std::optional<Action> undo(const nlohmann::json& spot = nullptr) { return travel(undo_, redo_, spot); }
  std::optional<Action> redo(const nlohmann::json& spot = nullptr) { return travel(redo_, undo_, spot); }

  /// Chooses the shot that is shown and edited.
  void show_shot(std::size_t number);
  [[nodiscard]] std::size_t shot() const { return shot_; }

  [[nodiscard]] const Path& path() const { return path_; }
  [[nodiscard]] const std::string& text() const { return text_; }
  /// The last scene that could be read.
  [[nodiscard]] const std::shared_ptr<const Scene>& film() const { return film_; }
  /// Its chosen shot, with the film's captions and warnings.
  [[nodiscard]] const std::shared_ptr<const Scene>& scene() const { return scene_; }
  /// Why the present text cannot be, if it cannot.
  [[nodiscard]] const std::string& error() const { return error_; }
  [[nodiscard]] std::uint64_t revision() const { return revision_; }
  [[nodiscard]] bool edited() const { return text_ != saved_.text; }
  [[nodiscard]] bool unsaved() const { return edited() || !saved_bytes_; }
  [[nodiscard]] bool conflict() const { return conflict_; }
  /// Whether the file has changed since the newest draft was made from it.
  [[nodiscard]] bool draft_is_outdated() const;
  /// Whether saving would replace a version that the text was not made from, and so keep a copy of that.
  [[nodiscard]] bool displaces() const { return displaces_ && edited(); }
  [[nodiscard]] bool can_undo() const { return !undo_.empty(); }
  [[nodiscard]] bool can_redo() const { return !redo_.empty(); }

 private:
  /// What an action changed, as it was before.
  struct Revision {
    Action action;
    std::size_t shot = 0;
    std::optional<std::string> text{};
    std::optional<nlohmann::json> bookmarks{};
    bool from_outside = false;
  };

  [[nodiscard]] std::optional<std::string> bytes_on_disk() const;
  /// Changes when any of the named files does.
  [[nodiscard]] std::string stamp() const;
  void show(std::string text);
  /// A new one, unless the action goes on with the last one's gesture.
  Revision& revision_for(const Action& action);
  std::optional<Action> travel(std::deque<Revision>& from, std::deque<Revision>& to, const nlohmann::json& spot);

  Path path_;
  DraftFile drafts_;
  std::vector<Path> named_;
  std::string stamp_;
  double own_duration_ = 0;
  std::optional<std::string> saved_bytes_;
  DecodedText saved_;
  std::string text_;
  std::shared_ptr<const Scene> film_, scene_;
  std::size_t shot_ = 0;
  std::string error_;
  std::uint64_t revision_ = 0;
  bool conflict_ = false;
  bool displaces_ = false;
  std::string gesture_;
  std::deque<Revision> undo_, redo_;
};

}  // namespace mandelreel
