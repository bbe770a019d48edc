#include "render/film/panels.h"

#include <utility>

#include "fractal/formula/named_steps.h"
#include "render/film/screen.h"

namespace mandelreel {
namespace {

// These heights are shares of the picture's height.
constexpr double inset_height = 1.0 / 3;
constexpr double image_height = 0.125;
// The margin and the frame's width are shares of the picture's short side.
constexpr double panel_margin = 0.035;
constexpr double frame_width = 0.003;

constexpr double inset_aspect = 4.0 / 3;
/// A larger inset is drawn at this height and enlarged, which bounds the memory for a poster.
constexpr int tallest_inset = 1440;
constexpr std::uint64_t inset_limit = 2000;
constexpr std::size_t inset_tile_memory = std::size_t{32} << 20;

/// A Julia inset's constant. It is rounded to a double, so that a deep camera's drift does not count as a change, and
/// clamped to what the kernels accept.
Point inset_constant(const Point& point, const Fractal& fractal) {
  const Complex constant = point.narrow();
  const double share =
      fractal.capabilities().any_constant ? 1 : std::min(1.0, Formula::max_constant / (abs(constant) + 1e-9));
  return Point{} + ComplexExp(constant * share);
}

/// The scene of an inset: the whole Julia set or the whole parameter plane, in the main scene's formula and colours.
Shot inset_shot(Shot shot, const Annotation& inset) {
  const bool is_julia = inset.kind == Annotation::Kind::julia_inset;
  const bool was_julia = shot.fractal.family == Family::julia;
  shot.fractal.family = is_julia ? Family::julia : Family::mandelbrot;
  shot.fractal.set_rule(shot.fractal.formula().rule);
  shot.fractal.iterations = std::min(shot.fractal.iterations.value_or(inset_limit), inset_limit);
  shot.stretched = false;
  shot.annotations.clear();
  shot.video.overlay = Overlay::none;
  shot.video.captions = nullptr;
  shot.video.loop = Loop::none;
  std::erase_if(shot.music.drives, [](const Drive& drive) {
    return drive.drive != DriveTarget::parameter && drive.drive != DriveTarget::offset &&
           drive.drive != DriveTarget::flow;
  });
  const Formula formula = shot.fractal.formula();
  const auto* written = formula.as<Written>();
  const bool at_own_home = written != nullptr && was_julia == is_julia;
  const double zoom = at_own_home ? written->formula->home_zoom : is_julia || formula != Formula{} ? 1.3 : 1.55;
  const View home{is_julia && !at_own_home ? Point{} : home_of(formula), FloatExp(zoom), 0};
  for (Keyframe& key : shot.keyframes) {
    if (is_julia && (inset.point || !was_julia))
      key.constant = inset_constant(inset.point.value_or(key.pointer.value_or(key.view.centre)), shot.fractal);
    key.view = home;
    key.skew = nullptr;
    key.tilt = 0;
    if (key.iterations) key.iterations = std::min(*key.iterations, inset_limit);
    key.colouring.terrain = {};
    // A cycle that suits a deep view would leave this one flat.
    key.colouring.cycle = {};
    key.colouring.curve = Curve::linear;
  }
  return shot;
}

}  // namespace

Rect panel_rect(const Annotation& annotation, Size picture) {
  const double margin = panel_margin * picture.short_side();
  const Complex room{picture.width - 2 * margin, picture.height - 2 * margin};
  const double aspect =
      annotation.is_inset() ? inset_aspect : 1.0 * annotation.image->width() / annotation.image->height();
  const double height =
      std::min({(annotation.is_inset() ? inset_height : image_height) * annotation.size * picture.height, room.im,
                room.re / aspect});
  const auto whole = [](double length) { return static_cast<int>(std::lround(length)); };
  return {whole(margin + annotation.at.re * (room.re - height * aspect)),
          whole(margin + annotation.at.im * (room.im - height)), std::max(1, whole(height * aspect)),
          std::max(1, whole(height))};
}

std::size_t most_panels_shown(std::span<const Shot> shots) {
  std::size_t most = 0;
  for (std::size_t before = 0; const Shot& shot : shots) {
    const auto own = static_cast<std::size_t>(std::ranges::count_if(shot.annotations, &Annotation::is_panel));
    most = std::max(most, own + std::exchange(before, own));
  }
  return most;
}

PanelMaker::PanelMaker(const Shot& shot, const Annotation& annotation, SpriteCache& sprites, const Control& control)
    : annotation_(annotation),
      sprites_(sprites),
      inset_(annotation.is_inset() ? std::make_unique<const ShotPlan>(inset_shot(shot, annotation),
                                                                      PlanOptions{.deterministic_survey = true},
                                                                      references_, Control{control.cancel})
                                   : nullptr) {}

Marks::Panel PanelMaker::panel(const Moment& moment, const Point& point, Size picture, double opacity) const {
  const Rect rect = panel_rect(annotation_, picture);
  const Size size{rect.width, rect.height};
  if (!inset_) return {rect, opacity, [this, size] { return image_sprite(size); }, {}};

  Moment shown = inset_->timeline().at(moment.time);
  if (annotation_.kind == Annotation::Kind::julia_inset)
    shown.formula.constant = inset_constant(point, inset_->shot().fractal);
  const double width = frame_width * picture.short_side();
  const auto corner = [&](int across, int down) {
    return Complex{1.0 * rect.x + across * rect.width, 1.0 * rect.y + down * rect.height};
  };
  Shapes frame{width,
               {{corner(0, 0), corner(1, 0)},
                {corner(1, 0), corner(1, 1)},
                {corner(1, 1), corner(0, 1)},
                {corner(0, 1), corner(0, 0)}},
               {}};
  Marks::Panel made{rect,
                    opacity,
                    [this, shown, size] { return inset_sprite(shown, size); },
                    {{std::move(frame), annotation_.colour, opacity}}};
  if (annotation_.kind == Annotation::Kind::map_inset) {
    const Screen screen(shown, size, inset_->shot().video.flip);
    const Complex at = screen.pixel(screen.offset_of(point)).value_or(Complex{});
    made.strokes.push_back(
        {{width, {}, {{corner(0, 0) + at, 2.2 * width}}}, annotation_.colour, opacity * screen.presence(at)});
  }
  return made;
}

std::shared_ptr<const Sprite> PanelMaker::image_sprite(Size size) const {
  const auto kept = sprites_.slot(annotation_.image.get(), size);
  const std::lock_guard lock(kept->mutex);
  if (!kept->sprite) kept->sprite = std::make_shared<const Sprite>(*annotation_.image, size);
  return kept->sprite;
}

std::shared_ptr<const Sprite> PanelMaker::inset_sprite(const Moment& moment, Size size) const {
  if (size.height > tallest_inset) size = {size.width * tallest_inset / size.height, tallest_inset};
  const FrameSpec spec = inset_->still({.size = size, .moment = moment});
  TileNeeds needs = spec.tiles();
  const auto kept = sprites_.slot(inset_.get(), size);
  std::unique_lock lock(kept->mutex);
  if (kept->sprite && needs.can_merge(kept->tiles) && needs.colouring == kept->tiles.colouring) return kept->sprite;
  // Drawing uses other threads, which may be waiting for the lock.
  lock.unlock();
  TileStore tiles(references_, nullptr, inset_tile_memory, {});
  SourceCache cache;
  const Lookahead none;
  auto sprite = std::make_shared<const Sprite>(spec.source->draw({tiles, none, cache, {}}), size);
  lock.lock();
  kept->tiles = std::move(needs);
  return kept->sprite = std::move(sprite);
}

}  // namespace mandelreel
