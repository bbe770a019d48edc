#include "base/digest.h"

#include <fmt/format.h>
#include <xxhash.h>

namespace mandelreel {

Digest& Digest::add(std::string_view bytes) {
  value_ = XXH3_64bits_withSeed(bytes.data(), bytes.size(), value_);
  return *this;
}

Digest& Digest::add_file(const Path& path) {
  const File file(std::fopen(path.c_str(), "rb"));
  std::string buffer(std::size_t{1} << 18, '\0');
  for (std::size_t got = buffer.size(); file && got == buffer.size();) {
    got = std::fread(buffer.data(), 1, buffer.size(), file.get());
    add(std::string_view(buffer.data(), got));
  }
  return *this;
}

std::string Digest::hex() const { return fmt::format("{:016x}", value_); }

}  // namespace mandelreel
