#include "jobs/sheets/par_sheet.h"

#include <fmt/format.h>

#include <set>

#include "base/deadline.h"
#include "base/text.h"
#include "io/import/fractint_par.h"
#include "jobs/sheets/contact_sheet.h"
#include "render/output/frame_renderer.h"
#include "render/plan/labels.h"
#include "render/plan/shot_plan.h"
#include "scene/format/location_shot.h"

namespace mandelreel {
namespace {

constexpr std::size_t most_pictures = 48;
constexpr Size picture_size{240, 180};
/// An entry that takes longer is left blank.
constexpr double most_entry_seconds = 3;

Shot still_of(const Location& place) {
  Shot shot = shot_of_location(place);
  take_saved_colours(shot, place);
  if (!place.has_exact_limit) shot.fractal.iterations = std::max<std::uint64_t>(place.iterations, 2);
  return shot;
}

std::optional<Picture> quick_picture(const Location& place, Cancel cancel) {
  const Deadline deadline(most_entry_seconds, cancel);
  try {
    ReferenceCache references;
    const ShotPlan plan(still_of(place), {}, references, {deadline.cancel()});
    return FrameRenderer(references, deadline.cancel()).picture(plan.still({0, picture_size}));
  } catch (const Cancelled&) {
    cancel.check();
    return std::nullopt;
  }
}

/// Counts the entries that messages are about, and gives the first message of each kind.
std::string summary(const std::vector<std::string>& messages, std::string_view outcome) {
  constexpr std::size_t most_kinds = 6;
  std::string text = fmt::format("{} entries {}, such as", messages.size(), outcome);
  std::set<std::string> kinds;
  for (const std::string& message : messages) {
    // The first words after the place tell the kind.
    if (kinds.size() < most_kinds && kinds.insert(message.substr(message.find(": ") + 1, 16)).second)
      text += "\n  " + message;
  }
  return text;
}

}  // namespace

void draw_par_sheet(const Path& file, std::string_view first, const Path& formulas, const Path& output,
                    const Control& control) {
  if (extension_of(output) != ".png")
    throw InputError("a file's entries are drawn as a picture; end the output in .png");
  const ParFile par = ParFile::read(file, {formulas, true});
  const std::vector<ParFile::Entry>& entries = par.entries();
  std::vector<std::pair<std::string, Location>> places;
  std::vector<std::string> refusals;
  auto entry =
      first.empty() && !entries.empty() ? entries.begin() : entries.begin() + (&par.find(first) - entries.data());
  for (; entry != entries.end() && places.size() < most_pictures; ++entry) {
    try {
      places.emplace_back(entry->name, par.location(*entry));
    } catch (const InputError& error) {
      refusals.emplace_back(error.what());
    }
  }
  if (places.empty()) throw InputError("none of its entries can be drawn. The first: " + refusals.front());
  refuse_to_replace({&file, 1}, output);
  prepare_output(output);
  const auto count = std::ssize(places);
  ContactSheet sheet(picture_size, static_cast<int>(count), 6);
  int too_slow = 0;
  for (std::int64_t done = 0; const auto& [name, place] : places) {
    control.progress({"rendering", static_cast<double>(done) / static_cast<double>(count), done, count});
    const std::optional<Picture> picture = quick_picture(place, control.cancel);
    sheet.add(picture.value_or(Picture(picture_size, 8)), name,
              picture ? zoom_label(place.zoom.float_exp()) : "too slow");
    too_slow += picture ? 0 : 1;
    ++done;
  }
  sheet.save(output);
  std::vector<std::string> losses;
  for (const auto& [name, place] : places) {
    const std::vector<std::string>& warnings = place.warnings.empty() ? place.colour_warnings : place.warnings;
    if (!warnings.empty()) losses.push_back(warnings.front());
  }
  if (!refusals.empty()) control.notify(summary(refusals, "are left out"));
  if (!losses.empty()) control.notify(summary(losses, "may not look as they were saved"));
  if (too_slow > 0)
    control.notify(fmt::format("{} entries took over {} s and are left blank; open one with 'mandelreel new --from'",
                               too_slow, most_entry_seconds));
  if (entry != entries.end())
    control.notify(
        fmt::format("{} more entries follow; see them with --name {}", entries.end() - entry, typed_word(entry->name)));
}

}  // namespace mandelreel
