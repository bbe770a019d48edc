#include "render/plan/colour_animator.h"

#include "fractal/search/roots.h"

namespace mandelreel {
namespace {

constexpr double automatic_halvings = 9;
constexpr int phase_shift_steps = 48;
/// The number of increments in a fade between palettes. One increment is under half an 8-bit level, and the frames
/// within it share their tables.
constexpr double fade_steps = 1024;

/// Whether the values between two colour maps are valid too. A slope's pace must be a whole number, so it cannot vary.
bool can_interpolate(const ColourMapSpec& a, const ColourMapSpec& b) {
  return a.same_method(b) && a.repeat == b.repeat && (a.method != Method::slope || a.pace == b.pace);
}

bool can_interpolate_layers(const Colouring& a, const Colouring& b) {
  for (std::size_t i = 0; i < std::min(a.layers.size(), b.layers.size()); ++i) {
    const ColourLayer& x = a.layers[i];
    const ColourLayer& y = b.layers[i];
    if (x.mode != y.mode || x.own_cycle != y.own_cycle || x.colour_map.cycle != y.colour_map.cycle ||
        !can_interpolate(x.colour_map, y.colour_map))
      return false;
  }
  if (!a.interior_map || !b.interior_map) return !a.interior_map && !b.interior_map;
  return a.interior_map->method == b.interior_map->method &&
         a.interior_map->colour_map.pace == b.interior_map->colour_map.pace &&
         can_interpolate(a.interior_map->colour_map, b.interior_map->colour_map);
}

/// Whether a colouring is *plain*. Between two plain ones the palettes fade into each other even while the methods
/// dissolve.
bool is_plain(const Colouring& colouring) {
  return colouring.layers.empty() && colouring.method <= Method::distance && colouring.curve == Curve::linear;
}

/// Whether a material reads ranks, and nothing but the smooth count, and changes with the count slowly enough for a
/// table.
bool suits_table_of_counts(const Material& material) {
  constexpr double most_pace = 16;
  bool ranked = false;
  const auto suits = [&](const ColourMap& map) {
    ranked |= map.ranks != nullptr;
    return map.pace <= most_pace && (map.method == Method::rank || map.method == Method::figure ||
                                     (map.method == Method::smooth && map.per_count == 0));
  };
  const auto all_suit = [&](const LayerStack& stack) {
    return suits(stack.base) && !stack.interior_map &&
           std::ranges::all_of(stack.layers, suits, &LayerStack::Layer::colour_map);
  };
  return all_suit(material) && (!material.next || all_suit(*material.next)) && ranked;
}

}  // namespace

ColourAnimator::ColourAnimator(const Shot& shot, const Timeline& timeline, const Survey& survey)
    : shot_(shot), timeline_(timeline), survey_(survey), phase_shift_at_key_{0} {
  for (std::size_t i = 0; i < timeline.leg_count(); ++i) {
    phase_shift_at_key_.push_back(phase_shift_at_key_.back() + phase_shift_since_key(i, timeline.end_of(i).time));
  }
}

ColourAnimator::Rates ColourAnimator::rates(const Cycle& cycle) const {
  const auto [kind, length] = cycle;
  if (kind == Cycle::Kind::fixed) return {0, 1 / length, 1 / length};
  if (kind == Cycle::Kind::automatic) return {1, 0, 1 / automatic_halvings};
  return {0, 1 / static_cast<double>(survey_.limit(HUGE_VAL)), 1 / automatic_halvings};
}

ColourAnimator::Rates ColourAnimator::rates(const Moment& moment) const {
  const Rates a = rates(moment.from->cycle);
  const Rates b = rates(moment.to->cycle);
  const auto between = [&](double from, double to) {
    return from > 0 && to > 0 ? from * std::pow(to / from, moment.fade) : std::lerp(from, to, moment.fade);
  };
  return {std::lerp(a.automatic, b.automatic, moment.fade), between(a.per_count, b.per_count),
          between(a.per_halving, b.per_halving)};
}

// As the rates change, the palette is shifted by just enough to keep the colour at the view's
// median count. It then stretches about that count, where it would otherwise spin.
double ColourAnimator::phase_shift_since_key(std::size_t leg, double time) const {
  const Keyframe& key = timeline_.start_of(leg);
  if (key.colouring.cycle == timeline_.end_of(leg).colouring.cycle || key.colouring.curve != Curve::linear) return 0;
  const double step = (timeline_.end_of(leg).time - key.time) / phase_shift_steps;
  double shift = 0;
  Rates before = rates(key.colouring.cycle);
  for (int i = 0; i < phase_shift_steps && key.time + i * step < time; ++i) {
    const Rates after = rates(timeline_.at(std::min(key.time + (i + 1) * step, time)));
    const double median = survey_.median(leg, timeline_.at(key.time + (i + 0.5) * step).progress);
    shift -= (after.per_count - before.per_count) * median;
    if (survey_.transfer()) shift -= (after.automatic - before.automatic) * survey_.transfer()->at(median);
    before = after;
  }
  return shift;
}

std::shared_ptr<const PaletteTables> ColourAnimator::tables(const ColourMapSpec& from, const ColourMapSpec& to,
                                                            double share) const {
  const double fade = shot_.video.bits > 8 ? share : std::round(share * fade_steps) / fade_steps;
  const bool fading = !from.same_palette(to) && fade > 0 && fade < 1;
  const Palette first = (fade >= 1 ? to : from).palette();
  const std::tuple wanted{first, fading ? to.palette() : first, fading ? fade : 0};
  const std::lock_guard lock(mutex_);
  return recent_tables_.find_or_make(
      wanted, [&] { return std::make_shared<const PaletteTables>(std::make_from_tuple<PaletteFade>(wanted)); });
}

ColourMap ColourAnimator::colour_map(const ColourMapSpec& from, const ColourMapSpec& to, const Cycle* cycle,
                                     const Moment& moment) const {
  const Rates rate = cycle != nullptr ? rates(*cycle) : rates(moment);
  const double phase_shift =
      cycle != nullptr ? 0 : phase_shift_at_key_[moment.leg] + phase_shift_since_key(moment.leg, moment.time);
  const double pace = moment.fade >= 1 ? to.pace : from.pace * std::pow(to.pace / from.pace, moment.fade);
  ColourMap made{
      .palette = tables(from, to, moment.fade),
      .transfer = survey_.transfer(),
      .method = from.method,
      .shape = from.shape,
      .automatic = rate.automatic * pace,
      .per_count = rate.per_count * pace,
      .offset = std::lerp(from.offset, to.offset, moment.fade),
      .phase_shift = phase_shift * pace,
      .per_halving = rate.per_halving * pace,
      .pace = pace,
      .band_limit = shot_.video.antialias,
      .power = moment.formula.mean_power(),
      .curve = from.curve,
      .folded = moment.formula.has_reflections(),
      .written = from.written,
      .time = from.written.uses(ColourProgram::Variable::time) ? moment.time : 0,
      .log_view_height = from.written.uses(ColourProgram::Variable::distance) ? log2(moment.view.height()) : 0,
      .ranks = from.uses_ranks() ? ranks(moment) : nullptr,
      .roots = from.method == Method::root ? crowded_roots() : nullptr};
  const bool wraps = (from.repeat && to.repeat) || from.method == Method::figure;
  if (from.pace == to.pace || moment.fade <= 0 || moment.fade >= 1 || !wraps) return made;
  // Far down a dive, a change of pace would spin the palette by all the turns accumulated so far. Instead the palette
  // stretches about the middle of the leg, where the colour takes the short way round.
  const auto shift_that_holds = [&](double turns) {
    return (from.pace - pace) * turns + moment.fade * std::remainder((to.pace - from.pace) * turns, 1.0);
  };
  const double median = survey_.median(moment.leg, 0.5);
  const double transferred = survey_.transfer() ? survey_.transfer()->at(median) : 0;
  made.phase_shift += shift_that_holds(rate.automatic * transferred + rate.per_count * median + phase_shift);
  made.distance_phase_shift = shift_that_holds(-log2(timeline_.path(moment.leg).at(0.5).height()) * rate.per_halving);
  return made;
}

// Roots that move keep the positions that follow from where they lie, which change smoothly.
std::shared_ptr<const std::vector<Complex>> ColourAnimator::crowded_roots() const {
  const std::lock_guard lock(mutex_);
  if (crowded_roots_) return *crowded_roots_;
  const Formula formula = timeline_.at(0).formula;
  const bool stay = std::ranges::all_of(shot_.keyframes,
                                        [&](const Keyframe& key) { return timeline_.at(key.time).formula == formula; });
  std::vector<Complex> roots = stay ? attracting_roots(formula) : std::vector<Complex>();
  return crowded_roots_.emplace(
      crowd_the_palette(roots) ? std::make_shared<const std::vector<Complex>>(std::move(roots)) : nullptr);
}

// The palette stretches about the view's median count, or far down a dive it would spin.
void ColourAnimator::scale_rates(ColourMap& colour_map, const Moment& moment) const {
  const double median = survey_.median(moment.leg, moment.progress);
  const double turns = colour_map.automatic * (survey_.transfer() ? survey_.transfer()->at(median) : 0) +
                       colour_map.per_count * curved(colour_map.curve, median).value;
  colour_map.phase_shift += (1 - moment.rate_scale) * turns;
  colour_map.distance_phase_shift -= (1 - moment.rate_scale) * log2(moment.view.height()) * colour_map.per_halving;
  for (double* rate : {&colour_map.automatic, &colour_map.per_count, &colour_map.per_halving, &colour_map.pace})
    *rate *= moment.rate_scale;
}

LayerStack ColourAnimator::stack(const Colouring& from, const Colouring& to, const Moment& moment) const {
  LayerStack made{
      colour_map(from, to, nullptr, moment),
      from.interior == to.interior || moment.fade >= 1
          ? to_linear(to.interior)
          : to_linear(mix(to_oklab(to_linear(from.interior)), to_oklab(to_linear(to.interior)), moment.fade))};
  made.interior_alpha = std::lerp(from.interior_alpha, to.interior_alpha, moment.fade);
  if (made.interior_alpha < 1)
    made.interior =
        mix(to_linear(from.interior) * from.interior_alpha, to_linear(to.interior) * to.interior_alpha, moment.fade);
  made.base.offset = moment.offset;
  if (moment.rate_scale != 1) scale_rates(made.base, moment);
  for (std::size_t i = 0; i < std::max(from.layers.size(), to.layers.size()); ++i) {
    // A layer that only one of the two colourings has fades in or out.
    const bool before = i < from.layers.size();
    const bool after = i < to.layers.size();
    const ColourLayer& a = (before ? from : to).layers[i];
    const ColourLayer& b = (after ? to : from).layers[i];
    const double opacity = std::lerp(before ? a.opacity : 0, after ? b.opacity : 0, moment.fade);
    if (opacity > 0)
      made.layers.push_back(
          {colour_map(a.colour_map, b.colour_map, a.own_cycle ? &a.colour_map.cycle : nullptr, moment), a.mode,
           opacity});
  }
  constexpr Cycle automatic;
  if (from.interior_map && to.interior_map)
    made.interior_map = {colour_map(from.interior_map->colour_map, to.interior_map->colour_map, &automatic, moment),
                         from.interior_map->method};
  return made;
}

Material ColourAnimator::material(const Moment& moment) const {
  const Colouring& from = moment.fade >= 1 ? *moment.to : *moment.from;
  const Colouring& to = moment.fade <= 0 ? from : *moment.to;
  const bool plain = is_plain(from) && is_plain(to);
  if (!can_interpolate_layers(from, to) || !(plain || can_interpolate(from, to)))
    return {stack(from, from, moment), stack(to, to, moment), moment.fade};
  Material made{stack(from, to, moment)};
  if (from.method == to.method) return made;
  made.next.emplace(static_cast<const LayerStack&>(made)).base.method = to.method;
  made.next_share = moment.fade;
  return made;
}

bool ColourAnimator::only_look_up_changes(const Moment& moment) const {
  const Keyframe& key = timeline_.start_of(moment.leg);
  const Music& music = shot_.music;
  const bool cycled = music.moves(DriveTarget::offset) || music.moves(DriveTarget::flow);
  const bool at_rest =
      key.ease == Ease::hold || moment.time < key.time || moment.time >= timeline_.end_of(moment.leg).time;
  if ((at_rest && !cycled) || music.moves(DriveTarget::pace) || music.moves(DriveTarget::cycle)) return false;
  const Colouring& from = *moment.from;
  const Colouring& to = *moment.to;
  const auto one_look_up = [](const Colouring& each) {
    return each.method != Method::angle && !each.uses_ranks() && each.layers.empty() && !each.interior_map;
  };
  return one_look_up(from) && one_look_up(to) && from.same_places(to) && from.repeat && to.repeat &&
         (cycled || from.offset != to.offset || from.interior != to.interior || !from.same_palette(to));
}

SurveyPlace ColourAnimator::place_of(const Moment& moment) const {
  return survey_.place(static_cast<double>(moment.leg) + moment.progress);
}

std::shared_ptr<const Ranks> ColourAnimator::ranks(const Moment& moment) const {
  // A plan for raw counts or estimates has no full survey, and colours nothing.
  if (survey_.ranks().points.empty())
    return std::make_shared<const Ranks>(Ranks::of(CountDistribution::of(std::array{0.0, 1.0})));
  const SurveyPlace place = place_of(moment);
  const std::lock_guard lock(mutex_);
  return recent_ranks_.find_or_make(
      place, [&] { return std::make_shared<const Ranks>(Ranks::of(survey_.ranks().at(place, *survey_.transfer()))); });
}

void ColourAnimator::index_by_count(const Moment& moment, TileColouring& colouring) const {
  if (survey_.ranks().points.empty()) return;
  const std::size_t first = place_of(moment).before / RankTrack::intervals_per_index * RankTrack::intervals_per_index;
  const std::lock_guard lock(mutex_);
  ColourMap index{.method = Method::rank, .power = colouring.material.base.power};
  index.ranks = recent_indices_.find_or_make(first, [&] {
    const Transfer positions = survey_.ranks().index(first);
    return std::make_shared<const Ranks>(Ranks{positions, positions});
  });
  colouring.tile_format = TileFormat::indexed;
  colouring.index = index;
  const bool same = last_indexed_.index == index && last_indexed_.material == colouring.material;
  const auto make_table = [material = colouring.material, index] { return IndexedPalette(material, index); };
  colouring.table = same ? last_indexed_.table : std::make_shared<const Lazy<IndexedPalette>>(make_table);
  last_indexed_ = colouring;
}

TileColouring ColourAnimator::colouring(const Moment& moment, bool in_motion) const {
  TileColouring made{material(moment), shot_.video.bits > 8 ? TileFormat::exact : TileFormat::compact};
  if (!in_motion || made.tile_format == TileFormat::exact || !made.material.base.band_limit) return made;
  if (suits_table_of_counts(made.material)) index_by_count(moment, made);
  if (made.index || !only_look_up_changes(moment)) return made;
  made.tile_format = TileFormat::indexed;
  const std::lock_guard lock(mutex_);
  const bool same = !last_indexed_.index && last_indexed_.material.base.palette == made.material.base.palette &&
                    last_indexed_.material.interior == made.material.interior;
  const auto make_table = [material = made.material] {
    return IndexedPalette(material.base.palette->blurred.get(), material.interior);
  };
  made.table = same ? last_indexed_.table : std::make_shared<const Lazy<IndexedPalette>>(make_table);
  return last_indexed_ = made;
}

}  // namespace mandelreel
