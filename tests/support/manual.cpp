#include "support/manual.h"

#include "base/text.h"
#include "support/clips.h"
#include "support/support.h"

namespace mandelreel::testing {
namespace {

std::vector<Path> project_files_in(const Path& folder, const char* extension) {
  std::vector<Path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(SOURCE_FOLDER / folder)) {
    if (entry.path().extension() == extension) files.push_back(entry.path().lexically_relative(SOURCE_FOLDER));
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace

std::vector<Path> gallery_scenes() { return project_files_in("scenes", ".yaml"); }

std::vector<Path> manual_pages() {
  std::vector<Path> files = project_files_in("docs", ".md");
  files.emplace_back("README.md");
  return files;
}

std::vector<CodeBlock> code_blocks(const Path& page) {
  const std::string text = read_file(SOURCE_FOLDER / page);
  std::vector<CodeBlock> blocks;
  for (std::size_t at = text.find("```"); at != std::string::npos;) {
    const std::size_t start = text.find('\n', at) + 1;
    const std::size_t end = text.find("```", start);
    if (start == 0 || end == std::string::npos)
      throw std::runtime_error(page.string() + " has a block that is not closed");
    blocks.push_back({text.substr(at + 3, start - at - 4), text.substr(start, end - start)});
    at = text.find("```", end + 3);
  }
  return blocks;
}

void bring_example_files() {
  const Path project = SOURCE_FOLDER;
  for (const char* folder : {"scenes", "examples"})
    std::filesystem::copy(project / folder, folder, std::filesystem::copy_options::recursive);
  copy_contents(project / "tests/apps/cli/files");
  write_tone("track.wav", 0, 40);
}

Path save_as_scene(const std::string& block) {
  const std::string_view first_line = split(block, '\n')[0];
  Path name = first_line.starts_with("# ") && first_line.ends_with(".yaml") ? first_line.substr(2) : "example.yaml";
  const bool whole = block.find("keyframes:") != std::string::npos || block.find("shots:") != std::string::npos;
  write_file(name, whole ? block : block + "keyframes: [{}]");
  return name;
}

}  // namespace mandelreel::testing
