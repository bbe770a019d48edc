#pragma once

#include <algorithm>

#include "base/files.h"
#include "io/image/png.h"
#include "io/text/draw_text.h"

namespace mandelreel {

/// Builds a PNG of thumbnails of one size in rows, each with a caption under it.
class ContactSheet {
 public:
  ContactSheet(Size each, int count, int columns)
      : each_(each),
        columns_(std::min(columns, count)),
        text_height_(std::clamp(each.width / 24.0, 6.0, 11.0)),
        picture_(
            {columns_ * (each.width + gap) + gap, (count + columns_ - 1) / columns_ * (each.height + caption) + gap},
            8) {
    picture_.fill({0, 0, picture_.size.width, picture_.size.height}, ground);
  }

  /// Adds the next picture, with the texts at the left and the right of its caption.
  void add(const Picture& picture, const std::string& left, const std::string& right) {
    const int x = gap + added_ % columns_ * (each_.width + gap);
    const int y = gap + added_++ / columns_ * (each_.height + caption);
    const TextStyle style{text_height_, {0.88, 0.88, 0.9}};
    picture_.paste(picture, x, y);
    draw_text(picture_, left, x + 2, y + each_.height + 20, style);
    draw_text(picture_, right, x + each_.width - 2, y + each_.height + 20, {style.height, style.colour, true});
  }

  void end_row() { added_ += (columns_ - added_ % columns_) % columns_; }

  /// The width in pixels of a picture for `add_below`.
  [[nodiscard]] int inner_width() const { return picture_.size.width - 2 * gap; }

  void add_below(const Picture& picture) {
    Picture longer({picture_.size.width, picture_.size.height + picture.size.height + gap}, 8);
    longer.fill(all_of(longer.size), ground);
    longer.paste(picture_, 0, 0);
    longer.paste(picture, gap, picture_.size.height);
    picture_ = std::move(longer);
  }

  void save(const Path& output) const { write_file(output, encode_png(picture_)); }

 private:
  static constexpr Srgb ground{0.08, 0.08, 0.09};
  static constexpr int gap = 8;
  static constexpr int caption = 32;

  Size each_;
  int columns_;
  double text_height_;
  int added_ = 0;
  Picture picture_;
};

}  // namespace mandelreel
