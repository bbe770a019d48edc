#include "jobs/export/join.h"

#include <fmt/format.h>

#include "base/digest.h"
#include "base/text.h"
#include "compat/unfinished_work.h"
#include "jobs/checkpoint/saved_segments.h"
#include "jobs/export/write_output.h"

namespace mandelreel {
namespace {

void check_complete(const std::vector<PartFile>& parts) {
  const PartFile& first = parts.front();
  const auto refuse_gap = [](std::int64_t from, std::int64_t to) {
    throw InputError(fmt::format("frames {0} to {1} are missing; add that part, or render it with --frames {0}:{2}",
                                 from, to - 1, to));
  };
  // A part knows the fingerprints of the releases before its own.
  const PartRecord& newest = std::ranges::max_element(parts, {}, [](const PartFile& part) {
                               return std::pair(!part.record.earlier.release_1_2.empty(), part.record.plan.has_value());
                             })->record;
  for (const PartFile& part : parts) {
    if (part.record.is_of(newest.fingerprint, newest.earlier) && part.record.sound_digest == first.record.sound_digest)
      continue;
    throw InputError(
        {part.path.string()},
        fmt::format(
            "this part is of another scene, soundtrack or options than the others, such as '{}'; render both alike, {}",
            (&part == &first ? parts.back() : first).path.string(), compat::join_advice));
  }
  std::int64_t covered = 0;
  for (const PartFile& part : parts) {
    const FrameRange frames = part.record.frames;
    if (frames.first > covered) refuse_gap(covered, frames.first);
    if (frames.first < covered)
      throw InputError(
          {part.path.string()},
          fmt::format("this part repeats frame {}; give each part once, all from the same split", frames.first));
    covered = frames.end;
  }
  if (covered < first.record.total_frames) refuse_gap(covered, first.record.total_frames);
}

void warn_of_other_readings(const std::vector<PartFile>& parts, const Notify& notify) {
  const auto differs = [&](const PartFile& part) {
    return part.record.fingerprint != parts.front().record.fingerprint;
  };
  if (std::ranges::none_of(parts, differs)) return;
  notify(
      "different releases made these parts, and may have read their captions or images differently; if a seam shows, "
      "render the older parts again");
}

void warn_of_other_plans(const std::vector<PartFile>& parts, const Notify& notify) {
  const PartFile& first = parts.front();
  const auto other = std::ranges::find_if(parts, [&](const PartFile& part) {
    return first.record.plan && part.record.plan && !first.record.plan->colours_match(*part.record.plan);
  });
  if (other == parts.end()) return;
  notify(
      Place{other->path.string()}.describe(fmt::format("this part's automatic colours differ from the first's, so they "
                                                       "may jump; to avoid that, render it again with --plan {}",
                                                       typed_word(first.path.string()))));
}

void warn_of_other_grids(const std::vector<PartFile>& parts, const Notify& notify) {
  // Only a stored plan that states its symmetry shows that the scene has any.
  const auto states_symmetry = [](const PartFile& part) { return part.record.plan && part.record.plan->symmetry; };
  const auto has_symmetry = [](const PartFile& part) {
    return part.record.plan && part.record.plan->symmetry.value_or(true);
  };
  const auto with = std::ranges::find_if(parts, has_symmetry);
  const auto without = std::ranges::find_if_not(parts, has_symmetry);
  if (with == parts.end() || without == parts.end() || std::ranges::none_of(parts, states_symmetry)) return;
  notify(Place{with->path.string()}.describe(
      fmt::format("this part's samples lie on other grids than those of '{}', so fine detail may change at the seam; "
                  "to avoid that, render it again with --plan {}",
                  without->path.string(), typed_word(without->path.string()))));
}

void warn_of_other_filters(const std::vector<PartFile>& parts, const Notify& notify) {
  const auto is_earlier = [](const PartFile& part) { return !part.record.plan || part.record.plan->released_filter; };
  const auto earlier = std::ranges::find_if(parts, is_earlier);
  const auto later = std::ranges::find_if_not(parts, is_earlier);
  if (earlier == parts.end() || later == parts.end()) return;
  notify(Place{later->path.string()}.describe(
      fmt::format("this part has a steadier filter than '{}', so fine detail may change at the seam; to avoid that, "
                  "render it again with --plan {}",
                  earlier->path.string(), typed_word(earlier->path.string()))));
}

Container container_for(const Path& output, const PartFile& first, bool limited) {
  const std::optional<Container> container = container_of(output);
  const bool animation = container && is_animation(*container);
  if (!container || (!animation && container != container_of(first.path))) {
    throw InputError(fmt::format("the parts are {0}, and are joined as they are; end the output in {0}, .gif or .webp",
                                 extension_of(first.path)));
  }
  if (animation && first.hdr)
    throw InputError(
        "a GIF or WebP cannot hold HDR; join the parts as they are, or render them again without video.hdr");
  if (limited && !animation) throw InputError("--max-size is for .gif and .webp; leave it out");
  if (container == Container::gif && first.record.fps.value() > most_gif_fps) {
    throw InputError(
        fmt::format("browsers cannot play a GIF at over {0} fps; render the parts with --fps {0}", most_gif_fps));
  }
  return *container;
}

void add_sound(const PartFile& first, OutputSpec& output_spec) {
  const PartRecord& record = first.record;
  if (!record.sound || is_animation(output_spec.format.container)) return;
  if (record.carries_whole_sound) {
    output_spec.encoded_sound = first.path;
    return;
  }
  if (sound_digest_of(*record.sound) != record.sound_digest) {
    throw InputError({record.sound->file.string()},
                     "the parts' soundtrack is missing or has changed; put it back, or render the parts with --part");
  }
  output_spec.sound = record.sound;
  output_spec.sound_digest = record.sound_digest;
  output_spec.sound_to = record.sound->length;
}

}  // namespace

void join_parts(const std::vector<Path>& paths, const Path& output, std::optional<std::uint64_t> max_bytes,
                const Control& control) {
  refuse_to_replace(paths, output);
  std::vector<PartFile> parts;
  std::vector<std::uint64_t> digests;
  for (const Path& path : paths) {
    control.cancel.check();
    control.progress({"checking", static_cast<double>(parts.size()) / static_cast<double>(paths.size())});
    digests.push_back(Digest().add_file(path).value());
    parts.push_back(read_part(path));
  }
  std::ranges::stable_sort(parts, {}, [](const PartFile& part) { return part.record.frames.first; });
  check_complete(parts);
  warn_of_other_readings(parts, control.notify);
  warn_of_other_plans(parts, control.notify);
  warn_of_other_grids(parts, control.notify);
  warn_of_other_filters(parts, control.notify);
  const PartFile& first = parts.front();
  OutputSpec output_spec{
      output,
      first.size,
      {container_for(output, first, max_bytes.has_value()), std::nullopt, max_bytes, first.record.pause}};
  output_spec.film = first.record.text;
  output_spec.chapters = first.record.chapters;
  if (first.record.sound) refuse_to_replace({&first.record.sound->file, 1}, output);
  add_sound(first, output_spec);
  output_spec.verify_segments = [&] {
    for (std::size_t i = 0; i < paths.size(); ++i) {
      if (Digest().add_file(paths[i]).value() != digests[i])
        throw WorkError(Place{paths[i].string()}.describe(
            "this part changed while it was being joined; run the same command again"));
    }
  };
  SegmentList segment_list{{}, first.record.fps, first.record.transfer};
  for (const PartFile& part : parts) segment_list.segments.push_back({part.path, part.record.frames.count()});
  prepare_output(output);
  const WorkFolder work(WorkFolder::beside(output), first.record.fingerprint, control.notify);
  write_output(segment_list, output_spec, work, control);
  SavedSegments(work).replace({0, first.record.total_frames});
  work.report_left_over(control.notify);
}

}  // namespace mandelreel
