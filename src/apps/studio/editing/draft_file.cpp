#include "apps/studio/editing/draft_file.h"

#include <fmt/format.h>

#include "base/errors.h"

namespace mandelreel {

DraftFile::DraftFile(const Path& scene)
    : path_(Path(scene).replace_filename('.' + scene.filename().string() + ".draft")) {
  std::error_code error;
  try {
    if (std::filesystem::exists(path_, error)) {
      const auto json = nlohmann::json::parse(read_file(path_, 16 * max_input_bytes));
      if (json.at("version") != version) throw ValueError("it is from a later release");
      for (const auto& draft : json.at("drafts")) left.push_back({draft.at("text"), draft.at("base")});
      bookmarks = json.at("bookmarks").get<nlohmann::json::array_t>();
    }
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
  const nlohmann::json now = content(unsaved);
  if (foreign_ || now == kept_) return;
  try {
    if (now.at("drafts").empty() && bookmarks.empty()) {
      std::filesystem::remove(path_);
    } else {
      prepare_output(path_);
      write_file(path_, now.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    }
    kept_ = now;
    trouble_.clear();
  } catch (const std::exception&) {
    trouble_ = fmt::format("{} cannot be written, so no draft is kept; check the folder and the disk", path_.string());
  }
}

}  // namespace mandelreel
