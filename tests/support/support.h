#pragma once

#include <gmock/gmock.h>

#include "base/control.h"
#include "base/platform/programs.h"
#include "scene/format/reader.h"

namespace mandelreel::testing {

/// Copies what a folder holds into the current one.
void copy_contents(const Path& folder);

inline bool on_windows() { return !has_posix_shell(); }

using ::testing::ContainsRegex;
using ::testing::HasSubstr;

constexpr const char* seahorse = "[-0.743643887037158704752191506114774, 0.131825904205311970493132056385139]";

/// A test that runs in an empty folder of its own.
class InFolder : public ::testing::Test {
 protected:
  void SetUp() override;
  void TearDown() override;

  /// The names in the folder, hidden ones too, in order.
  static std::vector<std::string> listing(const Path& folder = ".");

 private:
  Path before_;
  Path folder_;
};

Decimal decimal(std::string_view text);
Point point(std::string_view re, std::string_view im);
Film film_of(const std::string& text);
/// The first shot of a scene.
Shot shot_of(const std::string& text);

/// A dive of so many seconds into the seahorse valley, after any `head`.
std::string dive_text(const std::string& head, double seconds, const std::string& from = "1",
                      const std::string& to = "1000");

/// The message of the `InputError` that `work` throws, or "no error".
std::string refusal_of(const std::function<void()>& work);

/// Collects notices.
struct Listener {
  std::string heard;

  Control control() {
    return {.notify = [this](const std::string& notice) { heard += notice + '\n'; }};
  }
};

/// Runs `check` once for each SIMD target that the processor has.
void for_each_target(const std::function<void()>& check);

double psnr(const Picture& a, const Picture& b);
/// Averages squares of pixels in linear light.
Picture shrunk(const Picture& picture, int factor);
bool same_pixels(const Picture& a, const Picture& b);
Picture read_png(const Path& path);

}  // namespace mandelreel::testing
