#pragma once

#include "render/camera/light.h"
#include "render/plan/shot.h"

namespace mandelreel {

/// A pass over a picture in linear light.
struct Stage {
  /// Whether a shot calls for it. One that does not pays nothing.
  bool (*wanted)(const Shot&);
  /// The result may refer to the shot.
  std::function<Light(const Shot&, Light)> apply;
  /// Whether a pixel depends on distant ones. Then it asks its source for the whole picture, is not
  /// poured from several threads at once, and may keep memory from one picture to the next.
  bool whole_picture = false;
};

/// All stages, in their order.
class Stages {
 public:
  Stages();

  [[nodiscard]] Light apply(const Shot& shot, Light light) const;
  [[nodiscard]] bool need_whole_picture(const Shot& shot) const;

 private:
  std::vector<Stage> in_order_;
};

/// For a stage that changes each block by itself.
inline Light changing_blocks(Light light, BlockSink change) {
  return [light = std::move(light), change = std::move(change)](const Rect& region, const BlockSink& sink) {
    light(region, [&](Block& block) {
      change(block);
      sink(block);
    });
  };
}

}  // namespace mandelreel
