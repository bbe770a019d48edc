#include "apps/studio/editing/draft_file.h"

#include <fmt/format.h>

#include "apps/studio/editing/uploads.h"
#include "base/errors.h"

namespace mandelreel {
namespace {

/// A missing file reads as one with no drafts or bookmarks.
nlohmann::json read_drafts(const Path& path) {
  std::error_code error;
  if (!std::filesystem::exists(path, error))
    return {{"drafts", nlohmann::json::array()}, {"bookmarks", nlohmann::json::array()}};
  nlohmann::json read = nlohmann::json::parse(read_file(path, 16 * max_input_bytes));
  if (read.at("version") != DraftFile::version) throw ValueError("it is from a later release");
  return read;
}

/// A three-way merge: `base` with the additions and removals of both sides.
nlohmann::json merged(const nlohmann::json& base, const nlohmann::json& ours, const nlohmann::json& theirs) {
  const auto holds = [](const nlohmann::json& list, const nlohmann::json& item) {
    return std::find(list.begin(), list.end(), item) != list.end();
  };
  nlohmann::json list = nlohmann::json::array();
  for (const nlohmann::json& item : ours) {
    if (holds(theirs, item) || !holds(base, item)) list.push_back(item);
  }
  for (const nlohmann::json& item : theirs) {
    if (!holds(base, item) && !holds(ours, item)) list.push_back(item);
  }
  return list;
}

}  // namespace

DraftFile::DraftFile(const Path& scene)
    : path_(Path(scene).replace_filename('.' + scene.filename().string() + ".draft")), stamp_(stamp_of(path_)) {
  try {
    const nlohmann::json read = read_drafts(path_);
    for (const nlohmann::json& draft : read.at("drafts")) left.push_back({draft.at("text"), draft.at("base")});
    bookmarks = read.at("bookmarks").get<nlohmann::json::array_t>();
  } catch (const std::exception& cause) {
    foreign_ = true;
    trouble_ = fmt::format("{} cannot be read ({}), so no draft is kept; save often, or move it away", path_.string(),
                           cause.what());
  }
  kept_ = content(std::nullopt);
}

nlohmann::json DraftFile::content(const std::optional<Draft>& unsaved) const {
  auto drafts = nlohmann::json::array();
  const auto add = [&](const Draft& draft) { drafts.push_back({{"text", draft.text}, {"base", draft.base}}); };
  std::ranges::for_each(left, add);
  if (unsaved) add(*unsaved);
  return {{"version", version}, {"drafts", drafts}, {"bookmarks", bookmarks}};
}

void DraftFile::keep(const std::optional<Draft>& unsaved) {
  nlohmann::json now = content(unsaved);
  if (foreign_ || (now == kept_ && stamp_of(path_) == stamp_)) return;
  try {
    const File lock = lock_folder(folder_of(path_));
    const nlohmann::json theirs = read_drafts(path_);
    now["bookmarks"] = merged(kept_.at("bookmarks"), bookmarks, theirs.at("bookmarks"));
    nlohmann::json whole = now;
    nlohmann::json& drafts = whole["drafts"] = merged(kept_.at("drafts"), now.at("drafts"), theirs.at("drafts"));
    // Another studio may have discarded this studio's present draft as an old one.
    if (unsaved && std::find(drafts.begin(), drafts.end(), now.at("drafts").back()) == drafts.end())
      drafts.push_back(now.at("drafts").back());
    if (drafts.empty() && now.at("bookmarks").empty()) {
      std::filesystem::remove(path_);
    } else if (!std::is_permutation(drafts.begin(), drafts.end(), theirs.at("drafts").begin(),
                                    theirs.at("drafts").end()) ||
               now.at("bookmarks") != theirs.at("bookmarks")) {
      prepare_output(path_);
      write_file(path_, whole.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    }
    bookmarks = now.at("bookmarks");
    stamp_ = stamp_of(path_);
    kept_ = std::move(now);
    trouble_.clear();
  } catch (const std::exception&) {
    trouble_ = fmt::format("{} cannot be written, so no draft is kept; check the folder and the disk", path_.string());
  }
}

}  // namespace mandelreel
