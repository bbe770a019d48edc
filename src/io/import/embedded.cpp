#include "io/import/embedded.h"

#include <algorithm>
#include <array>
#include <bit>
#include <fstream>
#include <nlohmann/json.hpp>

#include "base/errors.h"
#include "base/text.h"
#include "base/text_encoding.h"
#include "io/ffmpeg/av.h"
#include "io/image/jpeg.h"
#include "io/image/png.h"

namespace mandelreel {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t gif_block = 255;

/// Reads binary fields from a stream. Every read fails quietly once the file has ended.
class Bytes {
 public:
  explicit Bytes(std::istream& file) : file_(file) {}

  explicit operator bool() const { return file_.good(); }

  std::string take(std::uint64_t count) {
    if (count > max_input_bytes) throw ValueError("its text is over 16 MiB long; check that the file is not damaged");
    std::string bytes;
    // A little at a time, so that a wrong length takes no memory.
    for (std::array<char, 4096> chunk; bytes.size() < count && file_;) {
      file_.read(chunk.data(),
                 static_cast<std::streamsize>(std::min<std::uint64_t>(chunk.size(), count - bytes.size())));
      bytes.append(chunk.data(), static_cast<std::size_t>(file_.gcount()));
    }
    return bytes;
  }

  std::uint64_t number(int length, std::endian order) {
    std::string bytes = take(static_cast<std::uint64_t>(length));
    if (order == std::endian::little) std::ranges::reverse(bytes);
    std::uint64_t value = 0;
    for (const char byte : bytes) value = value << 8U | static_cast<unsigned char>(byte);
    return value;
  }

  /// Reads a null-terminated string of at most 256 bytes.
  std::string name() {
    std::string text;
    for (int next = 0; text.size() < 256 && (next = file_.get()) > 0;) text += static_cast<char>(next);
    return text;
  }

  void skip(std::uint64_t count) { file_.seekg(static_cast<std::streamoff>(count), std::ios::cur); }

 private:
  std::istream& file_;
};

// No linked library reads a GIF's comments. OpenEXR's reader allocates whatever length a damaged header claims, and
// libwebp's needs the whole file in memory.

/// The text embedded in an EXR. Ours is split over several attributes, in the order of their names.
std::string in_exr(Bytes bytes) {
  std::string found;
  bytes.skip(8);
  for (std::string name = bytes.name(); bytes && !name.empty() && found.size() <= max_input_bytes;
       name = bytes.name()) {
    bytes.name();
    const std::uint64_t length = bytes.number(4, std::endian::little);
    if (name == "KallesFraktaler2+" || name == "Fraktaler3") return bytes.take(length);
    name.starts_with("Mandelreel") ? static_cast<void>(found += bytes.take(length)) : bytes.skip(length);
  }
  return found;
}

std::string in_webp(Bytes bytes) {
  for (bytes.skip(12); bytes;) {
    const std::string kind = bytes.take(4);
    const std::uint64_t length = bytes.number(4, std::endian::little);
    if (kind == webp_text_chunk) return bytes.take(length);
    bytes.skip(length + length % 2);
  }
  return "";
}

std::string in_gif(Bytes bytes) {
  const auto byte = [&] { return bytes.number(1, std::endian::big); };
  const auto skip_colours = [&](std::uint64_t flags) { bytes.skip((flags & 128U) != 0 ? 6U << (flags & 7U) : 0); };
  bytes.skip(10);
  skip_colours(byte());
  bytes.skip(2);
  std::string found;
  for (std::uint64_t kind = byte(); bytes && found.empty() && (kind == '!' || kind == ','); kind = byte()) {
    const bool is_comment = kind == '!' && byte() == 0xfe;
    if (kind == ',') {
      bytes.skip(8);
      skip_colours(byte());
      bytes.skip(1);
    }
    for (std::uint64_t length = byte(); length > 0 && found.size() <= max_input_bytes; length = byte())
      is_comment ? static_cast<void>(found += bytes.take(length)) : bytes.skip(length);
  }
  return found;
}

/// The byte offset of a GIF's first frame. A comment goes there, since newer FFmpegs take a comment after the last
/// frame for another frame.
std::streamoff first_gif_frame(std::istream& file) {
  constexpr std::streamoff loop_block = 19;
  const auto flags = static_cast<unsigned>(file.seekg(10).get());
  const std::streamoff end = 13 + ((flags & 128U) != 0 ? 6U << (flags & 7U) : 0);
  return end + (Bytes(file.seekg(end)).take(2) == "!\xff" ? loop_block : 0);
}

void insert(std::fstream& file, std::streamoff at, std::string_view bytes) {
  std::string chunk;
  for (std::streamoff end = file.seekg(0, std::ios::end).tellg(); end > at; end -= std::ssize(chunk)) {
    chunk.resize(static_cast<std::size_t>(std::min<std::streamoff>(end - at, 1 << 20)));
    file.seekg(end - std::ssize(chunk)).read(chunk.data(), std::ssize(chunk));
    file.seekp(end - std::ssize(chunk) + std::ssize(bytes)) << chunk;
  }
  file.seekp(at) << bytes;
}

bool is_video(const Path& path) { return has_word(".mp4 .mov .mkv .webm", extension_of(path)); }

/// The text in a video's comment tag. In a part of a split render the tag is a JSON record, which holds the text.
std::string in_video(const Path& path) {
  try {
    std::string comment = av::Input(path, av::Input::Scan::header).tag("comment");
    const auto record = nlohmann::json::parse(comment, nullptr, false);
    return record.is_object() && record.contains("text") && record["text"].is_string()
               ? record["text"].get<std::string>()
               : comment;
  } catch (const WorkError& error) {
    throw ValueError(std::string(error.what()) + "; name a whole video");
  }
}

}  // namespace

bool may_carry_text(const Path& path) {
  return is_video(path) || has_word(".png .jpg .jpeg .exr .gif .webp", extension_of(path));
}

std::string carried_bytes(std::istream& file) {
  const std::string magic = Bytes(file).take(4);
  file.seekg(0);
  if (magic == "\x89PNG") return png_view_text(file);
  if (magic.starts_with("\xff\xd8")) return jpeg_comments(file);
  for (const auto& [start, read] : {std::pair{"v/1\x01"sv, &in_exr}, {"RIFF"sv, &in_webp}, {"GIF8"sv, &in_gif}}) {
    if (magic.starts_with(start)) return read(Bytes(file));
  }
  throw ValueError("this is not a whole PNG, JPEG, EXR, GIF or WebP; save it again");
}

std::string carried_text(const Path& path) {
  std::ifstream file(path, std::ios::binary);
  // `read_file` throws an error that names the reason.
  if (!file || std::filesystem::is_directory(path)) read_file(path);
  return at_place({path.string()}, [&] {
    std::string bytes = is_video(path) ? in_video(path) : carried_bytes(file);
    std::erase(bytes, '\0');
    return decode_text(bytes).text;
  });
}

void add_gif_comment(const PendingFile& file, std::string_view text) {
  if (text.empty()) return;
  std::fstream stream(file.path(), std::ios::in | std::ios::out | std::ios::binary);
  std::string comment = "!\xfe";
  for (std::size_t at = 0; at < text.size(); at += gif_block)
    (comment += static_cast<char>(std::min(gif_block, text.size() - at))) += text.substr(at, gif_block);
  insert(stream, first_gif_frame(stream), comment + '\0');
  if (!stream.flush()) throw_write_error(file.target());
}

}  // namespace mandelreel
