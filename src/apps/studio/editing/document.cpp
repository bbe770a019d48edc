#include "apps/studio/editing/document.h"

#include <utility>

#include "apps/studio/editing/uploads.h"
#include "apps/studio/editing/yaml_values.h"
#include "base/digest.h"
#include "jobs/export/warnings.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_revisions = 500;
constexpr const char* blank_scene =
    "version: 1\nvideo:\n  size: 720p\nkeyframes:\n  - time: 0\n    centre: [-0.5, 0]\n    zoom: 1\n";

}  // namespace

Document::Document(Path path) : path_(std::move(path)), drafts_(path_), saved_{blank_scene, {}} {
  show(blank_scene);
  if (fs::exists(path_)) static_cast<void>(read_scene_text(path_));
  reload();
  undo_.clear();
  std::erase_if(drafts_.left, [&](const DraftFile::Draft& draft) { return draft.text == text_; });
}

std::optional<std::string> Document::bytes_on_disk() const {
  try {
    return read_file(path_);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::string Document::stamp() const {
  std::string all;
  for (const Path& file : named_) all += stamp_of(file);
  return all;
}

void Document::show(std::string text) {
  text_ = std::move(text);
  ++revision_;
  try {
    named_ = named_files(parse_yaml(text_, path_.string()));
    stamp_ = stamp();
    auto read = std::make_shared<Film>(parse_scene(text_, path_));
    if (const Node* shots = read->document->find("shots");
        shots != nullptr && shots->items.size() != read->shots.size())
      throw InputError(shots->place, "the studio does not open a film that includes other films; open one of those");
    std::vector<std::string>& warnings = read->warnings;
    warn_of_flashing(*read, [&](const std::string& warning) { warnings.push_back(warning); });
    film_ = std::move(read);
    shot_ = std::min(shot_, film_->shots.size() - 1);
    Shot shown = film_->shot(shot_);
    shown.video.captions = film_->video.captions;
    const auto old = std::exchange(scene_, std::make_shared<const Shot>(std::move(shown)));
    const double duration = scene_->video.duration.value_or(0);
    const double end = scene_->keyframes.back().time;
    if (duration != end || (old && old->keyframes.back().time == end && old->video.duration != duration))
      own_duration_ = duration;
    error_.clear();
  } catch (const InputError& error) {
    error_ = error.what();
  }
}

void Document::show_shot(std::size_t number) {
  shot_ = number;
  show(text_);
  own_duration_ = scene_->video.duration.value_or(0);
}

Document::Revision& Document::revision_for(const Action& action) {
  if (std::exchange(gesture_, action.gesture) != action.gesture || action.gesture.empty())
    undo_.push_back({action, shot_});
  if (undo_.size() > most_revisions) undo_.pop_front();
  return undo_.back();
}

void Document::watch() {
  // Editors remove a file for a moment as they save it, so a missing one is no change.
  const std::optional<std::string> bytes = bytes_on_disk();
  conflict_ = bytes && bytes != saved_bytes_;
  if (!bytes) saved_bytes_.reset();
  if (conflict_ && text_ == saved_.text) reload();
  if (const std::string now = stamp(); std::exchange(stamp_, now) != now) show(text_);
}

void Document::reload() {
  const std::optional<std::string> bytes = bytes_on_disk();
  if (!bytes) return;
  try {
    saved_ = at_place({path_.string()}, [&] { return decode_text(*bytes); });
  } catch (const InputError& error) {
    error_ = error.what();
    return;
  }
  saved_bytes_ = bytes;
  conflict_ = false;
  gesture_.clear();
  if (saved_.text != text_) {
    Revision& revision = revision_for({.label = "the change from another editor"});
    revision.text = text_;
    revision.from_outside = true;
    redo_.clear();
  }
  displaces_ = false;
  show(saved_.text);
  own_duration_ = scene_->video.duration.value_or(0);
}

std::optional<Path> Document::save(bool overwrite) {
  watch();
  if (conflict_ && !overwrite) throw InputError("the file has changed in another editor; choose which version to keep");
  // Write through any symbolic link, and keep the file's permissions.
  const Path target = fs::weakly_canonical(path_);
  const std::string bytes = encode_text(text_, saved_.form);
  prepare_output(target);
  std::optional<Path> other;
  if (conflict_ || (displaces() && fs::exists(target))) {
    other =
        free_path(Path(path_).replace_filename(path_.stem().string() + "-overwritten" + path_.extension().string()));
    write_file(*other, read_file(target, SIZE_MAX));
    fs::permissions(*other, fs::status(target).permissions());
  }
  PendingFile file(target);
  file.write(bytes);
  if (fs::exists(target)) fs::permissions(file.path(), fs::status(target).permissions());
  file.commit();
  saved_bytes_ = bytes;
  saved_.text = text_;
  conflict_ = displaces_ = false;
  return other;
}

void Document::keep_draft() {
  const std::string base = displaces_ ? "" : Digest().add(saved_.text).hex();
  drafts_.keep(edited() ? std::optional(DraftFile::Draft{text_, base}) : std::nullopt);
}

bool Document::draft_is_outdated() const {
  return !drafts_.left.empty() && drafts_.left.back().base != Digest().add(saved_.text).hex();
}

void Document::settle_draft(bool restore) {
  if (drafts_.left.empty()) return;
  if (restore) {
    edit([&](const SceneText&) { return drafts_.left.back().text; }, {.label = "restoring the draft"});
    displaces_ |= draft_is_outdated();
  }
  drafts_.left.pop_back();
}

void Document::set_bookmarks(nlohmann::json bookmarks, const Action& action) {
  if (bookmarks == drafts_.bookmarks) return;
  if (Revision& revision = revision_for(action); !revision.bookmarks) revision.bookmarks = drafts_.bookmarks;
  redo_.clear();
  drafts_.bookmarks = std::move(bookmarks);
}

void Document::edit(const std::function<std::string(const SceneText&)>& change, const Action& action) {
  watch();
  std::string changed =
      change({text_, path_, own_duration_, !film_->lists_shots ? std::nullopt : std::optional(shot_)});
  if (changed == text_) return;
  if (Revision& revision = revision_for(action); !revision.text) revision.text = text_;
  redo_.clear();
  show(std::move(changed));
}

std::optional<Action> Document::travel(std::deque<Revision>& from, std::deque<Revision>& to,
                                       const nlohmann::json& spot) {
  if (from.empty()) return std::nullopt;
  gesture_.clear();
  Revision revision = std::move(from.back());
  from.pop_back();
  Revision& opposite =
      to.emplace_back(Revision{{"", revision.action.label, spot}, std::exchange(shot_, revision.shot)});
  if (revision.bookmarks) opposite.bookmarks = std::exchange(drafts_.bookmarks, *revision.bookmarks);
  if (revision.text) opposite.text = text_;
  if (revision.text || shot_ != opposite.shot) show(revision.text.value_or(text_));
  if (shot_ != opposite.shot) own_duration_ = scene_->video.duration.value_or(0);
  opposite.from_outside = revision.from_outside;
  displaces_ |= revision.from_outside && edited();
  return revision.action;
}

}  // namespace mandelreel
