#include "base/digest.h"

#include <fmt/format.h>
#include <xxhash.h>

namespace mandelreel {

namespace {

constexpr std::size_t file_chunk_bytes = std::size_t{1} << 18;

}  // namespace

Digest& Digest::add(std::string_view bytes) {
  value_ = XXH3_64bits_withSeed(bytes.data(), bytes.size(), value_);
  return *this;
}

Digest& Digest::add_file(const Path& path) {
  const File file = open_file(path, Opening::read);
  std::string buffer(file_chunk_bytes, '\0');
  for (std::size_t got = buffer.size(); file && got == buffer.size();) {
    got = std::fread(buffer.data(), 1, buffer.size(), file.get());
    add(std::string_view(buffer.data(), got));
  }
  return *this;
}

Digest& Digest::add_as_file(std::string_view bytes) {
  for (std::size_t at = 0; at <= bytes.size(); at += file_chunk_bytes) add(bytes.substr(at, file_chunk_bytes));
  return *this;
}

std::string Digest::hex() const { return fmt::format("{:016x}", value_); }

}  // namespace mandelreel
