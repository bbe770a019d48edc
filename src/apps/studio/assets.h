#pragma once

#include <span>
#include <string_view>

namespace mandelreel {

/// A file that is embedded in the program.
struct Asset {
  std::string_view name;
  std::string_view bytes;
};

/// The files of src/apps/studio/web, which the build embeds.
std::span<const Asset> studio_assets();
/// The gallery's scene files, which the build embeds.
std::span<const Asset> gallery_assets();

}  // namespace mandelreel
