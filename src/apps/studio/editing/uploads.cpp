#include "apps/studio/editing/uploads.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <utility>

#include "base/errors.h"
#include "base/text.h"

namespace mandelreel {
namespace {

constexpr std::size_t longest_stem = 100;
constexpr std::string_view uploaded_kinds =
    ".aac .aif .aiff .flac .m4a .mp3 .oga .ogg .opus .wav .wma .mkv .mov .mp4 .webm .gif .webp "
    ".kfr .toml .ini .par .frm .png .jpg .jpeg .exr .kfp .map .ugr .ggr .srt .vtt .ass .yaml .yml";

bool is_taken(const Path& path) {
  std::error_code error;
  return std::filesystem::exists(std::filesystem::symlink_status(path, error));
}

bool same_bytes(const Path& a, const Path& b) {
  std::error_code error;
  if (std::filesystem::file_size(a, error) != std::filesystem::file_size(b, error) || error) return false;
  std::ifstream first(a, std::ios::binary);
  std::ifstream second(b, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
}

}  // namespace

bool is_plain_name(std::string_view name) {
  return !name.empty() && !name.starts_with('.') && name.size() < 2 * longest_stem && !Path(name).has_root_name() &&
         std::ranges::none_of(name, [](unsigned char c) { return c < ' ' || c == '/' || c == '\\'; });
}

std::string safe_name(std::string_view name) {
  const Path whole = Path(replace_all(std::string(name), "\\", "/")).filename();
  std::string stem;
  for (const char c : whole.stem().string()) {
    const auto code = static_cast<unsigned char>(c);
    const bool starts_letter = (code & 0xc0U) != 0x80;
    if (stem.size() >= longest_stem && starts_letter) break;
    if (code >= 0x80 || std::isalnum(code) != 0 || c == '_') {
      stem += c;
    } else if (!stem.empty() && !stem.ends_with('-')) {
      stem += '-';
    }
  }
  if (stem.ends_with('-')) stem.pop_back();
  return (stem.empty() ? "file" : stem) + extension_of(whole);
}

Path free_path(const Path& path) {
  Path free = path;
  for (int number = 2; is_taken(free); ++number)
    free.replace_filename(fmt::format("{}-{}{}", path.stem().string(), number, path.extension().string()));
  return free;
}

std::string stamp_of(const Path& file) {
  std::error_code error;
  return fmt::format("{} {}\n", std::filesystem::file_size(file, error), modification_ticks(file));
}

void Uploads::take_back(const Path& file) {
  std::error_code error;
  if (file == made_) std::filesystem::remove(std::exchange(made_, {}), error);
}

std::optional<Path> Uploads::add(const Path& folder, const Chunk& chunk) {
  const Path wanted = folder / safe_name(chunk.name);
  if (!has_word(uploaded_kinds, extension_of(wanted)))
    throw InputError(fmt::format("{} is not a song, a scene, a location, a palette or captions; choose one of: {}",
                                 quoted_text(chunk.name), uploaded_kinds));
  if (chunk.size == 0) throw InputError(quoted_text(chunk.name) + " is empty; choose another file");
  if (chunk.size > max_upload_bytes)
    throw InputError(quoted_text(chunk.name) + " is over 1 GiB; put it beside the scene, and name it in your editor");
  if (chunk.offset == 0) {
    file_.emplace(free_path(wanted));
    received_ = 0;
    made_.clear();
  }
  if (!file_ || chunk.offset != received_ || chunk.bytes.size() > chunk.size - std::min(chunk.size, received_))
    throw InputError("the upload was disturbed by another; choose the file again");
  file_->write(chunk.bytes);
  received_ += chunk.bytes.size();
  if (received_ < chunk.size) return std::nullopt;
  const Path stored = free_path(wanted);
  file_->commit_as(stored);
  file_.reset();
  if (stored == wanted || !same_bytes(stored, wanted)) return made_ = stored;
  std::filesystem::remove(stored);
  return wanted;
}

}  // namespace mandelreel
