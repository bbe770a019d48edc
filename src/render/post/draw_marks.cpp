#include "render/post/draw_marks.h"

#include "base/text.h"
#include "io/text/draw_text.h"
#include "render/post/draw_masks.h"
#include "render/post/label_layout.h"
#include "render/post/post_chain.h"

namespace mandelreel {
namespace {

/// The distance between baselines, in heights of a digit.
constexpr double line_spacing = 1.55;
/// A label's lines are broken between words once they are this many bytes long.
constexpr std::size_t longest_label_line = 30;
constexpr double edge_opacity = 0.8;

void add_stroke(const Marks::Stroke& stroke, double edge, Size size, std::vector<GlyphMask>& masks) {
  for (Coverage& cell : coverage_of(stroke.shapes, edge, size))
    masks.push_back({cell.rect, std::move(cell.levels), edge_colour_for(stroke.colour), stroke.opacity * edge_opacity});
  for (Coverage& cell : coverage_of(stroke.shapes, 0, size))
    masks.push_back({cell.rect, std::move(cell.levels), stroke.colour, stroke.opacity});
}

std::vector<std::string> wrapped_lines(std::string_view text) {
  std::vector<std::string> lines;
  for (const std::string_view given : split(text, '\n')) {
    lines.emplace_back();
    for (const std::string_view word : words(given, " ")) {
      if (!lines.back().empty() && lines.back().size() + word.size() > longest_label_line) lines.emplace_back();
      lines.back().append(lines.back().empty() ? "" : " ").append(word);
    }
  }
  return lines;
}

/// Some lines of text, each centred over the next.
class TextBlock {
 public:
  /// The text is made smaller if it would be wider than `most_width` pixels.
  TextBlock(const Marks::Text& text, double most_width)
      : lines_(wrapped_lines(text.text)), style_{text.height, text.colour, false, true, false} {
    for (const std::string& line : lines_) {
      int right = 0;
      for (const GlyphMask& mask : glyph_masks_of(line, 0, 0, style_)) right = std::max(right, mask.rect.right());
      widths_.push_back(right / style_.height);
    }
    style_.height = std::min(style_.height, most_width / std::max(1.0, std::ranges::max(widths_)));
  }

  [[nodiscard]] Complex half() const {
    return Complex{std::ranges::max(widths_), line_spacing * static_cast<double>(lines_.size())} * (style_.height / 2);
  }

  void add_at(Complex middle, double opacity, std::vector<GlyphMask>& masks) const {
    double baseline = middle.im - half().im + style_.height * (line_spacing + 1) / 2;
    for (std::size_t i = 0; i < lines_.size(); ++i, baseline += line_spacing * style_.height) {
      for (GlyphMask& mask : glyph_masks_of(lines_[i], middle.re - widths_[i] * style_.height / 2, baseline, style_))
        masks.emplace_back(std::move(mask)).opacity *= opacity;
    }
  }

 private:
  std::vector<std::string> lines_;
  TextStyle style_;
  std::vector<double> widths_;  ///< The width of each line, in heights of a digit.
};

/// The leader line from a label's point to the nearest edge of its text.
Marks::Stroke leader_of(const Marks::Text& label, const Box& box) {
  const Complex low = box.middle - box.half;
  const Complex high = box.middle + box.half;
  const Complex end{std::clamp(label.point.re, low.re, high.re), std::clamp(label.point.im, low.im, high.im)};
  return {{label.height / 9, {{label.point, end}}, {{label.point, label.height / 6}}}, label.colour, label.opacity};
}

/// Adds the labels' leaders to `under`, and their text to `over`.
void add_labels(const Marks& marks, Size size, LabelLayout& layout, std::vector<GlyphMask>& under,
                std::vector<GlyphMask>& over) {
  for (const Marks::Text& label : marks.labels)
    layout.avoid({label.point, {label.height / 2, label.height / 2}}, label.opacity);
  for (const Marks::Text& label : marks.labels) {
    const TextBlock block(label, 0.9 * size.width);
    const Complex half = block.half();
    // The text goes above its point, on the side away from the middle of the picture, where the subject is.
    const double side = std::lerp(-1.0, 1.0, ramp(0.3, 0.45, label.point.re / size.width));
    const Complex middle = label.point + Complex{side * (half.re + 1.5 * label.height), -half.im - 2.2 * label.height};
    const std::optional<Box> box = layout.place({middle, half}, label.height / 2);
    if (!box) continue;
    layout.avoid(*box, label.opacity);
    add_stroke(leader_of(label, *box), marks.edge, size, under);
    block.add_at(box->middle, label.opacity, over);
  }
}

void add_numbers(const Marks& marks, Size size, LabelLayout& layout, std::vector<GlyphMask>& masks) {
  for (const Marks::Text& number : marks.numbers) {
    const TextBlock block(number, size.width);
    const Complex half = block.half();
    const double reach = std::abs(number.side.re) * half.re + std::abs(number.side.im) * half.im + 0.6 * number.height;
    const Box box{number.point + number.side * reach, half};
    const double opacity = number.opacity * layout.clearness(box, number.height / 2);
    if (opacity <= 0) continue;
    layout.avoid(box, opacity);
    block.add_at(box.middle, opacity, masks);
  }
}

}  // namespace

LinearImage with_marks(const Marks& marks, Size size, const std::vector<GlyphMask>& captions, LinearImage image) {
  LabelLayout layout(size);
  for (const GlyphMask& mask : captions) layout.avoid(Box::of(mask.rect), mask.opacity);
  for (const Marks::Panel& panel : marks.panels) layout.avoid(Box::of(panel.rect), panel.opacity);
  std::vector<GlyphMask> under;
  std::vector<GlyphMask> over;
  for (const Marks::Stroke& stroke : marks.strokes) add_stroke(stroke, marks.edge, size, under);
  add_labels(marks, size, layout, under, over);
  add_numbers(marks, size, layout, over);
  image = with_masks(std::move(under), std::move(image));
  for (const Marks::Panel& panel : marks.panels) {
    image = changing_blocks(std::move(image), [&panel, sprite = panel.sprite()](Block& block) {
      sprite->draw(panel.rect, panel.opacity, block);
    });
    std::vector<GlyphMask> frame;
    for (const Marks::Stroke& stroke : panel.strokes) add_stroke(stroke, marks.edge, size, frame);
    image = with_masks(std::move(frame), std::move(image));
  }
  return with_masks(std::move(over), std::move(image));
}

}  // namespace mandelreel
