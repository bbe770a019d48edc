// Runs every fuzz target on its seeds, and on a fixed series of changes to them. It needs no libFuzzer.

#include <gtest/gtest.h>

#include <random>
#include <set>

#include "base/files.h"

using Target = int(const char*, std::size_t);
extern "C" Target fuzz_scene, fuzz_location, fuzz_palette, fuzz_par, fuzz_picture, fuzz_image, fuzz_captions,
    fuzz_expression;

namespace mandelreel::testing {
namespace {

constexpr int changes_to_a_seed = 400;

std::string changed(std::string bytes, std::mt19937& random) {
  constexpr std::array<std::string_view, 12> pieces{"0", "-",  "9999999999", "e999", "e-99", ".",
                                                    "/", "\n", "{",          "]",    "\xff", ","};
  for (auto edits = 1 + random() % 3; edits > 0 && !bytes.empty(); --edits) {
    const std::size_t at = random() % bytes.size();
    const std::size_t length = random() % 6;
    const std::size_t kind = random() % 4;
    const std::string put = kind == 0   ? ""
                            : kind == 1 ? std::string(1, static_cast<char>(random()))
                            : kind == 2 ? bytes.substr(random() % bytes.size(), 12)
                                        : std::string(pieces[random() % pieces.size()]);
    bytes.replace(at, length, put);
  }
  return bytes;
}

class Fuzz : public ::testing::TestWithParam<std::pair<std::string, Target*>> {};

TEST_P(Fuzz, FindsNothing) {
  const auto& [name, target] = GetParam();
  const std::filesystem::directory_iterator folder(Path(SOURCE_FOLDER) / "tests/fuzz/seeds" / name);
  const std::set<Path> seeds(begin(folder), end(folder));
  ASSERT_FALSE(seeds.empty());
  std::mt19937 random(1);
  for (const Path& file : seeds) {
    const std::string seed = read_file(file);
    for (int i = 0; i <= changes_to_a_seed; ++i) {
      const std::string bytes = i == 0 ? seed : changed(seed, random);
      ASSERT_NO_THROW(target(bytes.data(), bytes.size())) << bytes;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Each, Fuzz,
                         ::testing::Values(std::pair{"scene", &fuzz_scene}, std::pair{"location", &fuzz_location},
                                           std::pair{"palette", &fuzz_palette}, std::pair{"par", &fuzz_par},
                                           std::pair{"picture", &fuzz_picture}, std::pair{"image", &fuzz_image},
                                           std::pair{"captions", &fuzz_captions},
                                           std::pair{"expression", &fuzz_expression}),
                         [](const auto& each) { return each.param.first; });

}  // namespace
}  // namespace mandelreel::testing
