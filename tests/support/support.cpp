#include "support/support.h"

#include <fmt/format.h>
#include <hwy/targets.h>

#include <random>

#include "io/image/png.h"
#include "support/program.h"

namespace mandelreel::testing {

namespace fs = std::filesystem;

Path new_temporary_folder() {
  for (std::random_device random;;) {
    Path folder = fs::temp_directory_path() / fmt::format("mandelreel-test-{:08x}", random());
    if (fs::create_directory(folder)) return folder;
  }
}

void InFolder::SetUp() {
  before_ = fs::current_path();
  folder_ = new_temporary_folder();
  fs::current_path(folder_);
}

void InFolder::TearDown() {
  fs::current_path(before_);
  remove_folder(folder_);
}

std::vector<std::string> InFolder::listing(const Path& folder) {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(folder)) names.push_back(entry.path().filename().string());
  std::ranges::sort(names);
  return names;
}

void copy_contents(const Path& folder) {
  for (const auto& entry : fs::directory_iterator(folder))
    fs::copy(entry.path(), entry.path().filename(), fs::copy_options::recursive);
}

Decimal decimal(std::string_view text) { return Decimal::parse(text).value(); }

Point point(std::string_view re, std::string_view im) { return {decimal(re), decimal(im)}; }

Film film_of(const std::string& text) { return parse_scene(text, "scene.yaml"); }
Shot shot_of(const std::string& text) { return film_of(text).shot(0); }

std::string dive_text(const std::string& head, double seconds, const std::string& from, const std::string& to) {
  return fmt::format(
      "{}\nkeyframes:\n  - {{time: 0, centre: {}, zoom: {}, ease: linear}}\n  - {{time: {}, zoom: {}}}\n", head,
      seahorse, from, seconds, to);
}

std::string refusal_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

void for_each_target(const std::function<void()>& check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

double psnr(const Picture& a, const Picture& b) {
  if (a.size != b.size) return 0;
  double total = 0;
  for (int y = 0; y < a.size.height; ++y) {
    for (int x = 0; x < a.size.width; ++x) {
      const Srgb gap = a.get(x, y) + b.get(x, y) * -1;
      total += gap.x * gap.x + gap.y * gap.y + gap.z * gap.z;
    }
  }
  return -10 * std::log10(total / (3 * a.size.area()) + 1e-12);
}

Picture shrunk(const Picture& picture, int factor) {
  Picture small({picture.size.width / factor, picture.size.height / factor}, 8);
  for (int y = 0; y < small.size.height; ++y) {
    for (int x = 0; x < small.size.width; ++x) {
      Linear sum;
      for (int i = 0; i < factor * factor; ++i)
        sum = sum + to_linear(picture.get(x * factor + i % factor, y * factor + i / factor));
      small.set(x, y, to_srgb(sum * (1.0 / (factor * factor))));
    }
  }
  return small;
}

bool same_pixels(const Picture& a, const Picture& b) { return psnr(a, b) > 119.999; }

Picture read_png(const Path& path) { return decode_png(read_file(path)); }

}  // namespace mandelreel::testing
