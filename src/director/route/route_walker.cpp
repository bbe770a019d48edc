#include "director/route/route_walker.h"

#include <fmt/format.h>

#include "director/route/pan.h"
#include "director/route/pictured_figure.h"
#include "director/route/regions.h"
#include "fractal/search/spiral_centre.h"

namespace mandelreel {

namespace {

constexpr std::uint64_t longest_route_period = 4'000'000;
constexpr std::size_t tries_in_a_region = 300;
constexpr std::size_t tries_on_filaments = 1200;
/// The least doublings of zoom for each added iteration, in a descent that is only for depth.
constexpr double least_descent_growth = 0.06;
/// In units of the plane. A larger minibrot in a valley of the whole set has figures that are crowded by its
/// surroundings.
constexpr double largest_minibrot_in_valley = 3e-7;
/// In units of the plane. On the whole set's bare filaments, a smaller spot would lead to a needlessly small minibrot.
constexpr double least_spot_radius = 0.001;
/// The least degrees by which a spiral turns for each repeat. With fewer, its arms look straight.
constexpr double least_spiral_turn = 4;
/// The most zoom in one repeat of a spiral in a valley.
constexpr double most_spiral_factor = 1.3;
/// About how many orbits Newton's method follows to locate a nucleus, and what setting one up costs, in steps.
constexpr std::uint64_t orbits_in_a_refinement = 8;
constexpr double steps_to_start_an_orbit = 200;

class RouteWalker {
 public:
  RouteWalker(const Route& route, const WalkOptions& options, const Chance& chance, SearchBudget& budget,
              const Control& control)
      : route_(route), options_(options), chance_(chance), budget_(budget), control_(control) {
    if (!options.from) return;
    const FloatExp height = options.from->height();
    spot_ = {options.from->centre, height * 0.25};
    // A route that starts at a view of a minibrot has passed that minibrot already.
    const std::optional<Nucleus> middle = nucleus_near(spot_->centre, height * 0.2);
    if (middle && height * 0.03 < abs(middle->size) && !is_bulb(*middle, control.cancel)) pass(*middle);
    last_period_ = middle ? middle->period : 0;
  }

  std::vector<Waypoint> walk() {
    for (index_ = 0; index_ < route_.size(); ++index_) {
      const RouteMove& step = route_[index_];
      if (step.is_region()) enter(step.kind);
      if (step.kind == MoveKind::spiral) go_down_spiral();
      if (step.kind == MoveKind::julia) go_to_julia();
      if (step.kind == MoveKind::minibrot) go_to_minibrot();
      for (int i = 0; step.is_morph() && i < step.morphs; ++i) morph(step.kind, i);
      if (step.kind == MoveKind::ring) go_to_ring();
      if (step.kind == MoveKind::pan) plan_pan();
      if (step.kind == MoveKind::pull_back) pull_back();
    }
    if (pan_) {
      index_ = pan_->move;
      refuse("a pan ends above the next landmark, and there is none; add minibrot after it");
    }
    if (spot_ && (waypoints_.empty() || waypoints_.back().landmark != Landmark::spiral))
      waypoints_.push_back({Landmark::none, spot_->centre, spot_->radius * 4.0, 0, 0});
    return waypoints_;
  }

 private:
  /// The disc of the plane that the camera is heading for, between landmarks.
  struct Spot {
    Point centre;
    FloatExp radius;
  };

  [[noreturn]] void fail(std::string reason) const { throw MoveFailed{index_, std::move(reason)}; }

  [[noreturn]] void refuse(std::string_view reason) const {
    throw InputError({"--route"},
                     fmt::format("step {}, {}, cannot be taken: {}", index_ + 1, route_[index_].text(), reason));
  }

  /// Whether nothing but morphs and one final minibrot follows the present move.
  [[nodiscard]] bool is_near_end() const {
    for (std::size_t i = index_ + 1; i < route_.size(); ++i) {
      if (!route_[i].is_morph() && !route_[i].keeps_course() && !(route_[i].kind == MoveKind::minibrot && is_last(i)))
        return false;
    }
    return true;
  }

  /// Whether no move after this one finds another place.
  [[nodiscard]] bool is_last(std::size_t move) const {
    return std::ranges::all_of(std::span(route_).subspan(move + 1), &RouteMove::keeps_course);
  }

  /// Adds a waypoint, after those of a pan that ends above it.
  void stop_at(const Waypoint& waypoint) {
    if (const std::optional<Pan> pan = std::exchange(pan_, std::nullopt); pan && !options_.predicts_end)
      std::ranges::move(pan->waypoints_before(waypoint, options_.formula.power), std::back_inserter(waypoints_));
    waypoints_.push_back(waypoint);
  }

  void plan_pan() {
    if (figure_) return void(pan_ = Pan{index_, figure_, {}, figure_centre_, {}});
    choose_any_region();
    if (!region_ || committed_) refuse("a pan crosses a region or a figure; put it straight after one");
    pan_ = Pan{index_, {}, *region_, host_ ? host_->centre : Point{}, host_ ? host_->size : ComplexExp(Complex{1, 0})};
  }

  /// Puts a close view of the last landmark's detail before that landmark.
  void pull_back() {
    if (waypoints_.empty() || spot_ || pan_)
      refuse("it needs a landmark to pull back to; put it after a figure or a minibrot");
    const Waypoint whole = waypoints_.back();
    Chance chance(index_ + whole.period);
    Waypoint close{Landmark::none,       whole.centre,   whole.height * (figure_ ? 0.15 : 0.04),
                   whole.direction + 40, whole.symmetry, whole.period};
    if (figure_) {
      close.centre = whole.centre + figure_->offset_of(figure_->node_away_from({}, figure_->radius() * 0.6));
    } else if (host_) {
      close.centre = whole.centre +
                     host_->size * ComplexExp(point_in_region(MoveKind::seahorses, options_.formula.power, chance).at);
    }
    waypoints_.insert(waypoints_.end() - 1, close);
  }

  void go_to_ring() {
    if (!figure_ || !nucleus_) refuse("a ring repeats a figure; put julia or a shape before this step");
    for (int i = 1; i < route_[index_].morphs; ++i) figure_ = figure_->morphed({}, nucleus_->size);
    arrive(Landmark::ring, figure_->morphed({}, nucleus_->size), Nucleus(*nucleus_));
  }

  /// The longest period to search for, in iterations. A search inside the set runs all the way to this limit, so it is
  /// kept near the periods that the dive has met.
  [[nodiscard]] std::uint64_t longest_likely_period() const {
    const std::uint64_t most = last_period_ == 0 ? (options_.from ? longest_route_period : 3000) : 150 * last_period_;
    const auto affordable = static_cast<std::uint64_t>(std::clamp(
        budget_.left() / orbits_in_a_refinement / options_.formula.step_cost(), 2.0, 1.0 * longest_route_period));
    return std::min(affordable, most + static_cast<std::uint64_t>(options_.descent / least_descent_growth));
  }

  void spend(std::uint64_t steps) const {
    budget_.spend((static_cast<double>(steps) + steps_to_start_an_orbit) * options_.formula.step_cost());
    if (budget_.is_spent()) fail("the search took too long");
  }

  /// The least period of a nucleus in a disc.
  [[nodiscard]] std::optional<std::uint64_t> period_near(const Point& point, const FloatExp& radius) const {
    const PeriodSearch search =
        period_in_disc(point, radius, options_.formula, longest_likely_period(), control_.cancel);
    spend(search.steps);
    return search.found ? std::optional(search.steps) : std::nullopt;
  }

  /// The nucleus of least period in a disc. With `on_filament`, those of the host's own set do not count: their periods
  /// are multiples of the host's.
  [[nodiscard]] std::optional<Nucleus> nucleus_near(const Point& point, const FloatExp& radius,
                                                    bool on_filament = false) const {
    const std::optional<std::uint64_t> period = period_near(point, radius);
    if (!period || (on_filament && *period % host_.value().period == 0)) return std::nullopt;
    spend(orbits_in_a_refinement * *period);
    return nucleus_of_period(point, radius, options_.formula, *period, control_.cancel);
  }

  Nucleus exactly(Nucleus nucleus, const FloatExp& scale) const {
    const std::optional<Nucleus> close = refined(std::move(nucleus), scale * 1e-6, control_.cancel);
    if (!close) fail("Newton's method lost the nucleus");
    return *close;
  }

  /// Makes a minibrot the host, in whose regions the next moves are made.
  void pass(const Nucleus& minibrot) {
    // The first estimate of its size was made further off.
    host_ = exactly(minibrot, abs(minibrot.size));
    host_ = exactly(*host_, abs(host_->size));
    last_period_ = minibrot.period;
    spot_.reset();
    figure_.reset();
    region_.reset();
  }

  void enter(MoveKind region) {
    if (region_) refuse("the dive is already in a region of the last copy; put minibrot between the two");
    if (figure_ || (spot_ && index_ > 0))
      refuse("the dive is already far below the last copy; put minibrot before this step");
    if (spot_) pass(minibrot_in_spot());
    region_ = region;
    choose_spot(region);
  }

  void choose_spot(MoveKind region) {
    const Outskirt point = point_in_region(region, options_.formula.power, chance_);
    const ComplexExp size = host_ ? host_->size : ComplexExp(Complex{1, 0});
    spot_ = {(host_ ? host_->centre : Point{}) + size * ComplexExp(point.at),
             abs(size) * std::max(point.distance, !host_ && is_sparse(region) ? least_spot_radius : 0)};
  }

  /// Enters a random valley, for a move that needs a spot when the route has named no region.
  void choose_any_region() {
    constexpr std::array valleys{MoveKind::seahorses, MoveKind::elephants, MoveKind::sceptres,
                                 MoveKind::triple_spirals};
    if (!spot_) enter(valleys[chance_.below(valleys.size())]);
  }

  /// Calls `find` at places about the spot, and at other spots of the region if the dive is still free to choose.
  template <class Find>
  auto searched(std::string_view what, bool on_filaments, const Find& find) {
    // A minibrot's filaments are thin, and a disc finds the minibrot itself unless it is much smaller than its distance
    // from it.
    const bool narrowly = on_filaments && host_ && !committed_;
    const std::array shares = narrowly ? std::array{0.1, 0.06, 0.15, 0.03} : std::array{1.0, 2.0, 0.5, 0.2};
    for (std::size_t tries = 0;
         tries < (narrowly && options_.formula.power == 2 ? tries_on_filaments : tries_in_a_region); ++tries) {
      const Complex direction = turn(chance_.between(0, 360));
      const Point near =
          spot_->centre + spot_->radius * (direction * (tries == 0 ? 0 : chance_.between(0, narrowly ? 0.5 : 1)));
      if (auto found = find(near, spot_->radius * shares[tries % shares.size()])) return *found;
      if (region_ && !committed_ && tries % shares.size() == shares.size() - 1) choose_spot(*region_);
    }
    fail(fmt::format("no {} was found there", what));
  }

  /// Finds a true minibrot that is small beside the spot. `on_filaments` leaves out those of the host's own set.
  Nucleus minibrot_in_spot(bool on_filaments = false) {
    const bool in_first_valley = !host_ && region_ && !is_sparse(*region_);
    // Under a higher power, a minibrot that stands as far apart is larger.
    const double largest =
        std::pow(largest_minibrot_in_valley, 0.5 * options_.formula.power / (options_.formula.power - 1));
    return searched(
        "small copy of the set", on_filaments,
        [&](const Point& near, const FloatExp& radius) -> std::optional<Nucleus> {
          std::optional<Nucleus> found = nucleus_near(near, radius, on_filaments);
          if (!found || radius * 0.1 < abs(found->size) || (in_first_valley && abs(found->size).narrow() > largest))
            return std::nullopt;
          found = refined(*found, abs(found->size) * 1e-4, control_.cancel);
          return found && !is_bulb(*found, control_.cancel) ? found : std::nullopt;
        });
  }

  /// Moves the spot to a Misiurewicz point, and shrinks it by `doublings`.
  void descend(double doublings, std::uint64_t stride, double least_turn, double least_growth,
               double most_factor = HUGE_VAL) {
    const SpiralCentre spiral = searched("spiral", stride == 1, [&](const Point& near, const FloatExp& radius) {
      std::uint64_t steps = 0;
      std::optional<SpiralCentre> found =
          find_spiral_centre({near, radius, radius * floatexp_exp2(-doublings - 12), options_.formula, stride,
                              least_turn, least_growth, longest_likely_period(), most_factor},
                             steps, control_.cancel);
      spend(steps);
      return found;
    });
    spot_ = {spiral.centre, spot_->radius * floatexp_exp2(-doublings)};
    committed_ = true;
  }

  void descend_for_depth() {
    if (is_near_end() && options_.descent >= 1 && !std::exchange(has_descended_, true))
      descend(options_.descent, 1, 0, least_descent_growth);
  }

  void go_down_spiral() {
    if (figure_) {
      const Figure::Node node = figure_->pick(MoveKind::line, 0, 1, chance_);
      spot_ = {figure_centre_ + figure_->offset_of(node), figure_->reach_of(node) * 2.0};
      figure_.reset();
    }
    choose_any_region();
    const bool in_valley = region_ && !is_sparse(*region_) && !committed_;
    descend(chance_.between(5, 8), host_ && !committed_ ? host_->period : 1, least_spiral_turn, 0,
            in_valley ? most_spiral_factor : HUGE_VAL);
    stop_at({Landmark::spiral, spot_->centre, spot_->radius * 4.0, 0, 0});
  }

  void go_to_julia() {
    // An embedded Julia set lies on a minibrot's filaments, so the dive passes a minibrot if it has not just done so.
    if (figure_ && nucleus_) pass(*nucleus_);
    if (!host_) {
      if (!spot_) enter(MoveKind::antenna);
      pass(minibrot_in_spot());
    }
    committed_ = committed_ && spot_;
    choose_any_region();
    descend_for_depth();
    const Nucleus nucleus = minibrot_in_spot(true);
    arrive(Landmark::julia, Figure::around(nucleus, *host_), nucleus);
  }

  void arrive(Landmark landmark, Figure figure, const Nucleus& nucleus) {
    const Figure::Fit fit = figure.fit(options_.aspect);
    nucleus_ = predicts_ ? nucleus : exactly(nucleus, figure.radius());
    figure_centre_ = nucleus_->centre;
    last_period_ = std::max(last_period_, nucleus.period);
    figure_ = std::move(figure);
    spot_.reset();
    stop_at({landmark, figure_centre_, fit.height, fit.direction, 180, nucleus.period});
    if (!options_.predicts_end)
      control_.progress({"exploring", static_cast<double>(index_) / static_cast<double>(route_.size()), 0, 0,
                         zoom_text(FloatExp(4) / fit.height, 2)});
  }

  void morph(MoveKind shape, int index) {
    if (!figure_ && index_ == 0 && options_.from) {
      figure_ = pictured_figure(*options_.from, options_.formula.formula, control_.cancel);
      figure_centre_ = options_.from->centre;
      if (!figure_) refuse("the place shows no figure to morph; put julia before this step");
    }
    if (!figure_) go_to_julia();
    const bool is_thin = index_ > 0 && route_[index_ - 1].kind == MoveKind::line;
    const Figure::Node node = figure_->pick(shape, index, is_thin ? 1 : route_[index_].morphs, chance_);
    predicts_ = options_.predicts_end && nucleus_ && node.depth > 0 && is_near_end();
    const Nucleus found = predicts_
                              ? Nucleus{.formula = options_.formula, .size = floatexp_exp2(-node.depth) * Complex{1, 0}}
                              : nucleus_at(node);
    arrive(Landmark::morph, figure_->morphed(node, found.size), found);
  }

  /// The node's place is only predicted, so the disc widens until it holds a nucleus.
  Nucleus nucleus_at(const Figure::Node& node) const {
    const Point near = figure_centre_ + figure_->offset_of(node);
    const FloatExp widest = abs(figure_->offset_of(node)) * 0.3;
    for (FloatExp radius = std::min(figure_->reach_of(node), widest * 0.5); radius < widest; radius = radius * 1.8) {
      const std::optional<Nucleus> found = nucleus_near(near, radius);
      if (found && abs(found->centre - near) < widest && abs(found->size) < radius * 0.01) return *found;
    }
    fail(fmt::format("the figure has no nucleus there with a period under {}", longest_route_period));
  }

  void go_to_minibrot() {
    if (figure_ && options_.predicts_end && is_last(index_)) return stop_at(waypoint_at(nucleus_.value()));
    if (!figure_) {
      choose_any_region();
      if (is_last(index_)) descend_for_depth();
    }
    pass(figure_ ? nucleus_.value() : minibrot_in_spot());
    committed_ = false;
    Waypoint framed = waypoint_at(*host_);
    if (options_.varies_framing) {
      framed.direction += chance_.between(0, 360);
      framed.height = framed.height * chance_.between(0.9, 1.6);
    }
    stop_at(framed);
  }

  const Route& route_;
  const WalkOptions& options_;
  Chance chance_;
  SearchBudget& budget_;
  const Control& control_;
  std::size_t index_ = 0;
  std::vector<Waypoint> waypoints_;

  std::optional<Nucleus> host_;     ///< The last minibrot that was passed.
  std::optional<MoveKind> region_;  ///< The region entered, of `host_` or else of the whole set.
  std::optional<Spot> spot_;
  bool committed_ = false;  ///< Whether the dive has gone down from the spot that it chose in the region.
  bool has_descended_ = false;
  std::uint64_t last_period_ = 0;

  std::optional<Figure> figure_;  ///< The figure in view, if the dive is at one and not heading for a spot.
  Point figure_centre_;
  std::optional<Nucleus> nucleus_;  ///< The nucleus at `figure_centre_`, unless the figure came from a picture.
  bool predicts_ = false;
  std::optional<Pan> pan_;  ///< A pan that waits for the next landmark.
};

}  // namespace

std::vector<Waypoint> walk_route(const Route& route, const WalkOptions& options, const Chance& chance,
                                 SearchBudget& budget, const Control& control) {
  return RouteWalker(route, options, chance, budget, control).walk();
}

}  // namespace mandelreel
