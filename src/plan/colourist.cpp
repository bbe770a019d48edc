#include "plan/colourist.h"

namespace mandelreel {
namespace {

constexpr double automatic_halvings = 9;
constexpr int anchoring_steps = 48;
/// A step of a fade between palettes is under half an 8-bit level, and the frames within one share their tables.
constexpr double fade_steps = 1024;

}  // namespace

Colourist::Colourist(const Scene& scene, const Timeline& timeline, const Survey& survey)
    : scene_(scene), timeline_(timeline), survey_(survey), anchoring_at_key_{0} {
  for (std::size_t i = 0; i < timeline.stretch_count(); ++i) {
    anchoring_at_key_.push_back(anchoring_at_key_.back() + anchoring_since_key(i, timeline.end_of(i).time));
  }
}

Colourist::Rates Colourist::rates(const Colouring& colouring) const {
  const auto [kind, length] = colouring.cycle;
  if (kind == Cycle::Kind::fixed) return {0, 1 / length, 1 / length};
  if (kind == Cycle::Kind::automatic) return {1, 0, 1 / automatic_halvings};
  return {0, 1 / static_cast<double>(survey_.limit(HUGE_VAL)), 1 / automatic_halvings};
}

Colourist::Rates Colourist::rates(const Moment& moment) const {
  const Rates a = rates(*moment.from);
  const Rates b = rates(*moment.to);
  const auto between = [&](double from, double to) {
    return from > 0 && to > 0 ? from * std::pow(to / from, moment.fade) : std::lerp(from, to, moment.fade);
  };
  return {std::lerp(a.automatic, b.automatic, moment.fade), between(a.per_count, b.per_count),
          between(a.per_halving, b.per_halving)};
}

// As the rates change, the palette is shifted by just enough to keep the colour at the view's
// median count. It then stretches about that count, where it would otherwise spin.
double Colourist::anchoring_since_key(std::size_t stretch, double time) const {
  const Keyframe& key = timeline_.start_of(stretch);
  if (key.colouring.cycle == timeline_.end_of(stretch).colouring.cycle) return 0;
  const double step = (timeline_.end_of(stretch).time - key.time) / anchoring_steps;
  double shift = 0;
  Rates before = rates(key.colouring);
  for (int i = 0; i < anchoring_steps && key.time + i * step < time; ++i) {
    const Rates after = rates(timeline_.at(std::min(key.time + (i + 1) * step, time)));
    const double median = survey_.median(stretch, timeline_.at(key.time + (i + 0.5) * step).progress);
    shift -= (after.per_count - before.per_count) * median;
    if (survey_.transfer()) shift -= (after.automatic - before.automatic) * survey_.transfer()->at(median);
    before = after;
  }
  return shift;
}

std::shared_ptr<const PaletteTables> Colourist::tables(const Moment& moment) const {
  const double fade = scene_.video.bits > 8 ? moment.fade : std::round(moment.fade * fade_steps) / fade_steps;
  const bool fading = !moment.from->same_palette(*moment.to) && fade > 0 && fade < 1;
  const Palette first = (fade >= 1 ? moment.to : moment.from)->palette();
  const std::tuple wanted{first, fading ? moment.to->palette() : first, fading ? fade : 0};
  const std::lock_guard lock(mutex_);
  if (!last_tables_.second || last_tables_.first != wanted) {
    last_tables_ = {wanted, std::make_shared<const PaletteTables>(std::make_from_tuple<PaletteFade>(wanted))};
  }
  return last_tables_.second;
}

Paint Colourist::paint(const Moment& moment) const {
  const Colouring& from = moment.fade >= 1 ? *moment.to : *moment.from;
  const Colouring& to = *moment.to;
  const auto [automatic, per_count, per_halving] = rates(moment);
  const Linear interior =
      from.interior == to.interior
          ? to_linear(to.interior)
          : to_linear(mix(to_oklab(to_linear(from.interior)), to_oklab(to_linear(to.interior)), moment.fade));
  return {.palette = tables(moment),
          .transfer = survey_.transfer(),
          .method = from.method,
          .next_method = to.method,
          .method_share = from.method == to.method ? 0 : moment.fade,
          .automatic = automatic,
          .per_count = per_count,
          .offset = moment.offset,
          .anchoring = anchoring_at_key_[moment.stretch] + anchoring_since_key(moment.stretch, moment.time),
          .per_halving = per_halving,
          .interior = interior,
          .band_limit = scene_.video.antialias,
          .power = scene_.fractal.power};
}

bool Colourist::only_look_up_changes(const Moment& moment) const {
  const Keyframe& key = timeline_.start_of(moment.stretch);
  if (key.ease == Ease::hold || moment.time < key.time || moment.time >= timeline_.end_of(moment.stretch).time)
    return false;
  const Colouring& from = *moment.from;
  const Colouring& to = *moment.to;
  return from.method == to.method && from.cycle == to.cycle && from.repeat && to.repeat &&
         (from.offset != to.offset || from.interior != to.interior || !from.same_palette(to));
}

Finish Colourist::finish(const Moment& moment, bool in_motion) const {
  Finish made{paint(moment), scene_.video.bits > 8 ? Keeping::exact : Keeping::compact};
  if (!in_motion || made.keeping == Keeping::exact || !made.paint.band_limit || !only_look_up_changes(moment))
    return made;
  made.keeping = Keeping::places;
  const std::lock_guard lock(mutex_);
  const bool same =
      last_quick_.paint.palette == made.paint.palette && last_quick_.paint.interior == made.paint.interior;
  const auto make_table = [paint = made.paint] { return QuickTable(paint.palette->blurred.get(), paint.interior); };
  made.table = same ? last_quick_.table : std::make_shared<const Lazy<QuickTable>>(make_table);
  return last_quick_ = made;
}

}  // namespace mandelreel
