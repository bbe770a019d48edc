#include "render/film/annotator.h"

#include "render/film/axes.h"
#include "render/film/drawn_orbit.h"

namespace mandelreel {
namespace {

// These sizes are shares of the picture's short side.
constexpr double edge_width = 0.002;
constexpr double label_height = 0.03;
constexpr double dot_radius = 0.011;
constexpr double orbit_width = 0.003;
constexpr double orbit_dot_radius = 0.006;

/// An orbit's lines, and a dot at each of its points. The first dot is the largest.
Shapes orbit_shapes(const Screen& screen, const DrawnOrbit& orbit, double unit) {
  Shapes shapes{orbit_width * unit, {}, {}};
  for (std::size_t i = 0; i < orbit.points.size(); ++i) {
    if (const std::optional<Complex> at = screen.pixel(screen.offset_of(orbit.points[i])))
      shapes.discs.push_back({*at, (i == 0 ? dot_radius : orbit_dot_radius) * unit});
  }
  for (const auto& [from, to] : orbit.lines) screen.add_line(screen.offset_of(from), screen.offset_of(to), shapes);
  return shapes;
}

}  // namespace

Annotator::Annotator(const ShotPlan& plan, SpriteCache& sprites, const Control& control) : plan_(plan) {
  for (const Annotation& each : plan.shot().annotations)
    panels_.push_back(each.is_panel() ? std::make_unique<const PanelMaker>(plan.shot(), each, sprites, control)
                                      : nullptr);
}

std::shared_ptr<const Marks> Annotator::marks(const Moment& moment, Size size) const {
  const std::vector<Annotation>& annotations = plan_.shot().annotations;
  if (std::ranges::none_of(annotations, [&](const Annotation& each) { return each.opacity(moment.time) > 0; }))
    return nullptr;
  const Screen screen(moment, size, plan_.shot().video.flip);
  const Point pointer = plan_.timeline().pointer_at(moment);
  Marks marks{.edge = std::max(0.7, edge_width * size.short_side())};
  for (std::size_t i = 0; i < annotations.size(); ++i) {
    const Annotation& each = annotations[i];
    const double opacity = each.opacity(moment.time);
    if (opacity <= 0) continue;
    const double unit = size.short_side() * each.size;
    // The map of a Julia set is that of its constant.
    const Point& point = each.point                                     ? *each.point
                         : each.is_inset() && moment.formula.is_julia() ? moment.formula.constant
                                                                        : pointer;
    const std::optional<Complex> at = screen.pixel(screen.offset_of(point));
    const double presence = at ? opacity * screen.presence(*at) : 0;
    if (panels_[i]) {
      marks.panels.push_back(panels_[i]->panel(moment, point, size, opacity));
    } else if (each.kind == Annotation::Kind::axes) {
      add_axes(screen, each, opacity, marks);
    } else if (each.kind == Annotation::Kind::orbit) {
      marks.strokes.push_back({orbit_shapes(screen, drawn_orbit(moment.formula, point, each.steps, moment.view), unit),
                               each.colour, opacity});
    } else if (at && presence > 0 && each.kind == Annotation::Kind::dot) {
      marks.strokes.push_back({{0, {}, {{*at, dot_radius * unit}}}, each.colour, presence});
    } else if (at && presence > 0) {
      marks.labels.push_back({each.text, *at, std::max(5.0, label_height * unit), each.colour, presence});
    }
  }
  return std::make_shared<const Marks>(std::move(marks));
}

}  // namespace mandelreel
