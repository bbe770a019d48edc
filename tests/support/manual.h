#pragma once
// The gallery and the manual, for tests that try everything in them.

#include <vector>

#include "base/files.h"

namespace mandelreel::testing {

/// Both are relative to the project's folder, and in order.
std::vector<Path> gallery_scenes();
std::vector<Path> manual_pages();

struct CodeBlock {
  std::string language;
  std::string text;
};

/// Throws `std::runtime_error` if one is not closed.
std::vector<CodeBlock> code_blocks(const Path& page);

/// Puts every file that the manual's examples name in the working folder.
void bring_example_files();

/// Saves a `yaml` block as a scene, with a keyframe if it has none, and returns the name. A block that starts with
/// `# name.yaml` gets that name.
Path save_as_scene(const std::string& block);

}  // namespace mandelreel::testing
