#include "render/plan/colourist.h"

namespace mandelreel {
namespace {

constexpr double automatic_halvings = 9;
constexpr int anchoring_steps = 48;
/// A step of a fade between palettes is under half an 8-bit level, and the frames within one share their tables.
constexpr double fade_steps = 1024;
/// Enough for two colourings, while one fades to the other.
constexpr std::size_t most_tables = 2 * (max_layers + 2);

/// Whether one can change into the other by degrees. A slope's pace is a whole number, and cannot.
bool of_a_kind(const Tint& a, const Tint& b) {
  return a.same_method(b) && a.repeat == b.repeat && (a.method != Method::slope || a.pace == b.pace);
}

bool layers_of_a_kind(const Colouring& a, const Colouring& b) {
  for (std::size_t i = 0; i < std::min(a.layers.size(), b.layers.size()); ++i) {
    const ColourLayer& x = a.layers[i];
    const ColourLayer& y = b.layers[i];
    if (x.mode != y.mode || x.own_cycle != y.own_cycle || x.tint.cycle != y.tint.cycle || !of_a_kind(x.tint, y.tint))
      return false;
  }
  if (!a.inner || !b.inner) return !a.inner && !b.inner;
  return a.inner->method == b.inner->method && a.inner->tint.pace == b.inner->tint.pace &&
         of_a_kind(a.inner->tint, b.inner->tint);
}

/// Whether it has only what release 1.0 had, whose palettes fade into each other even while methods dissolve.
bool is_plain(const Colouring& colouring) {
  return colouring.layers.empty() && colouring.method <= Method::distance && colouring.curve == Curve::linear;
}

}  // namespace

Colourist::Colourist(const Scene& scene, const Timeline& timeline, const Survey& survey)
    : scene_(scene), timeline_(timeline), survey_(survey), anchoring_at_key_{0} {
  for (std::size_t i = 0; i < timeline.leg_count(); ++i) {
    anchoring_at_key_.push_back(anchoring_at_key_.back() + anchoring_since_key(i, timeline.end_of(i).time));
  }
}

Colourist::Rates Colourist::rates(const Cycle& cycle) const {
  const auto [kind, length] = cycle;
  if (kind == Cycle::Kind::fixed) return {0, 1 / length, 1 / length};
  if (kind == Cycle::Kind::automatic) return {1, 0, 1 / automatic_halvings};
  return {0, 1 / static_cast<double>(survey_.limit(HUGE_VAL)), 1 / automatic_halvings};
}

Colourist::Rates Colourist::rates(const Moment& moment) const {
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
double Colourist::anchoring_since_key(std::size_t leg, double time) const {
  const Keyframe& key = timeline_.start_of(leg);
  if (key.colouring.cycle == timeline_.end_of(leg).colouring.cycle || key.colouring.curve != Curve::linear) return 0;
  const double step = (timeline_.end_of(leg).time - key.time) / anchoring_steps;
  double shift = 0;
  Rates before = rates(key.colouring.cycle);
  for (int i = 0; i < anchoring_steps && key.time + i * step < time; ++i) {
    const Rates after = rates(timeline_.at(std::min(key.time + (i + 1) * step, time)));
    const double median = survey_.median(leg, timeline_.at(key.time + (i + 0.5) * step).progress);
    shift -= (after.per_count - before.per_count) * median;
    if (survey_.transfer()) shift -= (after.automatic - before.automatic) * survey_.transfer()->at(median);
    before = after;
  }
  return shift;
}

std::shared_ptr<const PaletteTables> Colourist::tables(const Tint& from, const Tint& to, double share) const {
  const double fade = scene_.video.bits > 8 ? share : std::round(share * fade_steps) / fade_steps;
  const bool fading = !from.same_palette(to) && fade > 0 && fade < 1;
  const Palette first = (fade >= 1 ? to : from).palette();
  const std::tuple wanted{first, fading ? to.palette() : first, fading ? fade : 0};
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find_if(recent_tables_, [&](const auto& entry) { return entry.first == wanted; });
  if (found != recent_tables_.end()) {
    recent_tables_.splice(recent_tables_.begin(), recent_tables_, found);
  } else {
    recent_tables_.resize(std::min(recent_tables_.size(), most_tables - 1));
    recent_tables_.emplace_front(wanted,
                                 std::make_shared<const PaletteTables>(std::make_from_tuple<PaletteFade>(wanted)));
  }
  return recent_tables_.front().second;
}

Dye Colourist::dye(const Tint& from, const Tint& to, const Cycle* cycle, const Moment& moment) const {
  const Rates rate = cycle != nullptr ? rates(*cycle) : rates(moment);
  const double anchoring =
      cycle != nullptr ? 0 : anchoring_at_key_[moment.leg] + anchoring_since_key(moment.leg, moment.time);
  const double pace = moment.fade >= 1 ? to.pace : from.pace * std::pow(to.pace / from.pace, moment.fade);
  Dye made{.palette = tables(from, to, moment.fade),
           .transfer = survey_.transfer(),
           .method = from.method,
           .shape = from.shape,
           .automatic = rate.automatic * pace,
           .per_count = rate.per_count * pace,
           .offset = std::lerp(from.offset, to.offset, moment.fade),
           .anchoring = anchoring * pace,
           .per_halving = rate.per_halving * pace,
           .pace = pace,
           .band_limit = scene_.video.antialias,
           .power = moment.formula.mean_power(),
           .curve = from.curve,
           .folded = !moment.formula.is_analytic()};
  if (from.pace == to.pace || moment.fade <= 0 || moment.fade >= 1 || !from.repeat || !to.repeat) return made;
  // Far down a dive, a change of pace would spin the palette by all the turns above. It stretches about the middle
  // of the leg instead, where the colour takes the short way round.
  const auto steadied = [&](double turns) {
    return (from.pace - pace) * turns + moment.fade * std::remainder((to.pace - from.pace) * turns, 1.0);
  };
  const double median = survey_.median(moment.leg, 0.5);
  const double transferred = survey_.transfer() ? survey_.transfer()->at(median) : 0;
  made.anchoring += steadied(rate.automatic * transferred + rate.per_count * median + anchoring);
  made.distance_anchoring = steadied(-log2(timeline_.path(moment.leg).at(0.5).height()) * rate.per_halving);
  return made;
}

// The palette stretches about the view's median count, or far down a dive it would spin.
void Colourist::hurry(Dye& dye, const Moment& moment) const {
  const double median = survey_.median(moment.leg, moment.progress);
  const double turns = dye.automatic * (survey_.transfer() ? survey_.transfer()->at(median) : 0) +
                       dye.per_count * curved(dye.curve, median).value;
  dye.anchoring += (1 - moment.hurry) * turns;
  dye.distance_anchoring -= (1 - moment.hurry) * log2(moment.view.height()) * dye.per_halving;
  for (double* rate : {&dye.automatic, &dye.per_count, &dye.per_halving, &dye.pace}) *rate *= moment.hurry;
}

Stack Colourist::stack(const Colouring& from, const Colouring& to, const Moment& moment) const {
  Stack made{dye(from, to, nullptr, moment),
             from.interior == to.interior || moment.fade >= 1
                 ? to_linear(to.interior)
                 : to_linear(mix(to_oklab(to_linear(from.interior)), to_oklab(to_linear(to.interior)), moment.fade))};
  made.base.offset = moment.offset;
  if (moment.hurry != 1) hurry(made.base, moment);
  for (std::size_t i = 0; i < std::max(from.layers.size(), to.layers.size()); ++i) {
    // One that has no partner fades in or out.
    const bool before = i < from.layers.size();
    const bool after = i < to.layers.size();
    const ColourLayer& a = (before ? from : to).layers[i];
    const ColourLayer& b = (after ? to : from).layers[i];
    const double opacity = std::lerp(before ? a.opacity : 0, after ? b.opacity : 0, moment.fade);
    if (opacity > 0)
      made.layers.push_back({dye(a.tint, b.tint, a.own_cycle ? &a.tint.cycle : nullptr, moment), a.mode, opacity});
  }
  constexpr Cycle automatic;
  if (from.inner && to.inner)
    made.inner = {dye(from.inner->tint, to.inner->tint, &automatic, moment), from.inner->method};
  return made;
}

Paint Colourist::paint(const Moment& moment) const {
  const Colouring& from = moment.fade >= 1 ? *moment.to : *moment.from;
  const Colouring& to = moment.fade <= 0 ? from : *moment.to;
  const bool plain = is_plain(from) && is_plain(to);
  if (!layers_of_a_kind(from, to) || !(plain || of_a_kind(from, to)))
    return {stack(from, from, moment), stack(to, to, moment), moment.fade};
  Paint made{stack(from, to, moment)};
  if (from.method == to.method) return made;
  made.next.emplace(static_cast<const Stack&>(made)).base.method = to.method;
  made.next_share = moment.fade;
  return made;
}

bool Colourist::only_look_up_changes(const Moment& moment) const {
  const Keyframe& key = timeline_.start_of(moment.leg);
  const Music& music = scene_.music;
  const bool cycled = music.moves(Driven::offset) || music.moves(Driven::flow);
  const bool at_rest =
      key.ease == Ease::hold || moment.time < key.time || moment.time >= timeline_.end_of(moment.leg).time;
  if ((at_rest && !cycled) || music.moves(Driven::pace) || music.moves(Driven::cycle)) return false;
  const Colouring& from = *moment.from;
  const Colouring& to = *moment.to;
  const auto one_look_up = [](const Colouring& each) {
    return each.method != Method::angle && each.layers.empty() && !each.inner;
  };
  return one_look_up(from) && one_look_up(to) && from.same_places(to) && from.repeat && to.repeat &&
         (cycled || from.offset != to.offset || from.interior != to.interior || !from.same_palette(to));
}

Finish Colourist::finish(const Moment& moment, bool in_motion) const {
  Finish made{paint(moment), scene_.video.bits > 8 ? Keeping::exact : Keeping::compact};
  if (!in_motion || made.keeping == Keeping::exact || !made.paint.base.band_limit || !only_look_up_changes(moment))
    return made;
  made.keeping = Keeping::places;
  const std::lock_guard lock(mutex_);
  const bool same =
      last_quick_.paint.base.palette == made.paint.base.palette && last_quick_.paint.interior == made.paint.interior;
  const auto make_table = [paint = made.paint] {
    return QuickTable(paint.base.palette->blurred.get(), paint.interior);
  };
  made.table = same ? last_quick_.table : std::make_shared<const Lazy<QuickTable>>(make_table);
  return last_quick_ = made;
}

}  // namespace mandelreel
