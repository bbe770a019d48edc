#include "apps/studio/editing/document.h"

#include <fmt/format.h>

#include <utility>

#include "apps/studio/editing/uploads.h"
#include "apps/studio/editing/yaml_values.h"
#include "base/digest.h"
#include "scene/format/reader.h"

namespace mandelreel {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_undo_steps = 200;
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
  std::error_code error;
  for (const Path& file : named_)
    all +=
        fmt::format("{} {}\n", fs::file_size(file, error), fs::last_write_time(file, error).time_since_epoch().count());
  return all;
}

void Document::show(std::string text) {
  text_ = std::move(text);
  ++revision_;
  try {
    named_ = named_files(parse_yaml(text_, path_.string()));
    stamp_ = stamp();
    auto read = std::make_shared<const Scene>(parse_scene(text_, path_));
    if (!read->shots.empty())
      throw InputError(read->document->entry("shots")->place,
                       "the studio edits one shot at a time; keep each in a scene file, open that, and render the film "
                       "with 'mandelreel render'");
    const auto old = std::exchange(scene_, std::move(read));
    const double duration = scene_->video.duration.value_or(0);
    const double end = scene_->keyframes.back().time;
    if (duration != end || (old && old->keyframes.back().time == end && old->video.duration != duration))
      own_duration_ = duration;
    error_.clear();
  } catch (const InputError& error) {
    error_ = error.what();
  }
}

void Document::remember() {
  undo_.push_back(text_);
  if (undo_.size() > most_undo_steps) undo_.pop_front();
  redo_.clear();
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
  if (saved_.text != text_) remember();
  show(saved_.text);
  own_duration_ = scene_->video.duration.value_or(0);
}

std::optional<Path> Document::save(bool overwrite) {
  watch();
  if (conflict_ && !overwrite) throw InputError("the file has changed in another editor; choose which version to keep");
  // Through any link, and with the permissions that it had.
  const Path target = fs::weakly_canonical(path_);
  const std::string bytes = encode_text(text_, saved_.form);
  prepare_output(target);
  std::optional<Path> other;
  if (conflict_ || (outdated_draft_ && edited() && fs::exists(target))) {
    other =
        free_path(Path(path_).replace_filename(path_.stem().string() + "-overwritten" + path_.extension().string()));
    fs::copy_file(target, *other);
  }
  PendingFile file(target);
  file.write(bytes);
  if (fs::exists(target)) fs::permissions(file.path(), fs::status(target).permissions());
  file.commit();
  saved_bytes_ = bytes;
  saved_.text = text_;
  conflict_ = outdated_draft_ = false;
  return other;
}

void Document::keep_draft() {
  const std::string base = outdated_draft_ ? "" : Digest().add(saved_.text).hex();
  drafts_.keep(edited() ? std::optional(DraftFile::Draft{text_, base}) : std::nullopt);
}

void Document::settle_draft(bool restore) {
  if (drafts_.left.empty()) return;
  const DraftFile::Draft& draft = drafts_.left.back();
  if (restore) {
    edit([&](const SceneText&) { return draft.text; });
    outdated_draft_ |= draft.base != Digest().add(saved_.text).hex();
  }
  drafts_.left.pop_back();
}

void Document::edit(const std::function<std::string(const SceneText&)>& change, const std::string& gesture) {
  watch();
  std::string changed = change({text_, path_, own_duration_});
  if (changed == text_) return;
  if (std::exchange(gesture_, gesture) != gesture || gesture.empty()) remember();
  show(std::move(changed));
}

void Document::travel(std::deque<std::string>& from, std::deque<std::string>& to) {
  if (from.empty()) return;
  gesture_.clear();
  to.push_back(text_);
  show(std::move(from.back()));
  from.pop_back();
}

}  // namespace mandelreel
