#include "io/video/webp_length.h"

#include <algorithm>
#include <array>
#include <fstream>

namespace mandelreel {

void set_webp_length(const PendingFile& file, std::int64_t milliseconds) {
  // After RIFF's 12-byte header come chunks: a name, a 32-bit length, and data padded to an even
  // length. Bytes 12 to 14 of an ANMF chunk's data are its duration.
  constexpr std::streamoff duration_at = 8 + 12;
  std::fstream stream(file.path(), std::ios::in | std::ios::out | std::ios::binary);
  std::array<char, duration_at + 3> head{};
  const auto number = [&](std::size_t first, std::size_t bytes) {
    std::int64_t value = 0;
    while (bytes-- > 0) value = value * 256 + static_cast<unsigned char>(head[first + bytes]);
    return value;
  };
  std::streamoff last = 0;
  std::int64_t last_duration = 0;
  for (std::streamoff at = 12; stream.seekg(at).read(head.data(), head.size()); at += 8 + (number(4, 4) + 1) / 2 * 2) {
    if (std::string_view(head.data(), 4) != "ANMF") continue;
    last = at;
    last_duration = number(duration_at, 3);
    milliseconds -= last_duration;
  }
  if (last == 0) return;
  const std::int64_t duration = std::clamp<std::int64_t>(last_duration + milliseconds, 1, 0xffffff);
  stream.clear();
  stream.seekp(last + duration_at);
  for (const int shift : {0, 8, 16}) stream.put(static_cast<char>(duration >> shift & 255));
  if (!stream.flush()) throw_write_error(file.target());
}

}  // namespace mandelreel
