#include "jobs/checkpoint/saved_pieces.h"

#include <fmt/format.h>

#include <sstream>

#include "base/digest.h"

namespace mandelreel {
namespace {

constexpr std::string_view piece_ending = ".piece";
constexpr std::string_view unfinished_ending = ".unfinished";

/// The files of one kind, with the frames that their names start with.
std::vector<SavedPiece> listed(const Path& folder, std::string_view ending) {
  std::vector<SavedPiece> found;
  for (const Path& file : work_in(folder)) {
    FrameRange frames;
    char separator = 0;
    std::istringstream(file.filename().string()) >> frames.first >> separator >> frames.end;
    if (file.extension() == ending) found.push_back({frames, file});
  }
  return found;
}

bool lies_in(FrameRange inner, FrameRange outer) { return inner.first >= outer.first && inner.end <= outer.end; }

/// Weighted interval scheduling.
std::vector<SavedPiece> best_cover(std::vector<SavedPiece> pieces) {
  const auto end_of = [](const SavedPiece& piece) { return piece.frames.end; };
  std::ranges::stable_sort(pieces, {}, end_of);
  const auto ended_before = [&](std::size_t i) {
    return static_cast<std::size_t>(std::ranges::upper_bound(pieces, pieces[i].frames.first, {}, end_of) -
                                    pieces.begin());
  };
  std::vector<std::int64_t> most{0};  // The frames that the first so many pieces can cover.
  for (std::size_t i = 0; i < pieces.size(); ++i)
    most.push_back(std::max(most[i], most[ended_before(i)] + pieces[i].frames.count()));
  std::vector<SavedPiece> chosen;
  for (std::size_t left = pieces.size(); left > 0;) {
    const bool taken = most[left] > most[left - 1];
    if (taken) chosen.push_back(pieces[left - 1]);
    left = taken ? ended_before(left - 1) : left - 1;
  }
  std::ranges::reverse(chosen);
  return chosen;
}

}  // namespace

Path SavedPieces::name_for(FrameRange frames, const Path& file) const {
  const std::string checksum = Digest().add(work_.fingerprint(), frames.first, frames.end).add_file(file).hex();
  return work_.path() / fmt::format("{:08}_{:08}_{}{}", frames.first, frames.end, checksum, piece_ending);
}

bool SavedPieces::is_sound(const SavedPiece& piece) const {
  return piece.frames.count() > 0 && name_for(piece.frames, piece.file).filename() == piece.file.filename();
}

std::vector<SavedPiece> SavedPieces::sound_pieces(const Control& control) const {
  for (const SavedPiece& stray : listed(work_.strays(), piece_ending)) {
    if (is_sound(stray)) move_files({stray.file}, work_.path());
  }
  std::vector<SavedPiece> sound;
  for (const SavedPiece& piece : listed(work_.path(), piece_ending)) {
    control.cancel.check();
    if (is_sound(piece)) {
      sound.push_back(piece);
    } else if (work_.vouched_for()) {
      control.notify(fmt::format("the saved piece '{}' is damaged, and is redone", piece.file.filename().string()));
    } else {
      move_files({piece.file}, work_.strays());
    }
  }
  return sound;
}

std::vector<SavedPiece> SavedPieces::adopt(FrameRange range, const Control& control) const {
  std::vector<SavedPiece> pieces = sound_pieces(control);
  const auto outside = [&](const SavedPiece& piece) { return !lies_in(piece.frames, range); };
  // Release 1.0 marked no ranges. Pieces outside this one show that it was making another.
  if (std::ranges::any_of(pieces, outside) && listed(work_.path(), unfinished_ending).empty()) {
    const auto last = std::ranges::max(pieces, {}, [](const SavedPiece& piece) { return piece.frames.end; });
    mark_unfinished({pieces.front().frames.first, last.frames.end});
  }
  std::erase_if(pieces, outside);
  return best_cover(std::move(pieces));
}

void SavedPieces::mark_unfinished(FrameRange range) const {
  const Path mark = work_.path() / fmt::format("{:08}_{:08}{}", range.first, range.end, unfinished_ending);
  if (!std::filesystem::exists(mark) && !File(std::fopen(mark.c_str(), "wb"))) throw_write_error(mark);
}

SavedPiece SavedPieces::save(PendingFile& file, FrameRange frames, FrameRange range) const {
  SavedPiece piece{frames, name_for(frames, file.path())};
  mark_unfinished(range);
  file.commit_as(piece.file);
  return piece;
}

void SavedPieces::replace(FrameRange range) const {
  const std::vector<SavedPiece> marks = listed(work_.path(), unfinished_ending);
  for (const SavedPiece& piece : listed(work_.path(), piece_ending)) {
    const auto needs = [&](const SavedPiece& mark) {
      return !lies_in(mark.frames, range) && lies_in(piece.frames, mark.frames);
    };
    if (lies_in(piece.frames, range) && std::ranges::none_of(marks, needs)) std::filesystem::remove(piece.file);
  }
  const std::vector<SavedPiece> left = listed(work_.path(), piece_ending);
  for (const SavedPiece& mark : marks) {
    const auto belongs = [&](const SavedPiece& piece) { return lies_in(piece.frames, mark.frames); };
    if (lies_in(mark.frames, range) || std::ranges::none_of(left, belongs)) std::filesystem::remove(mark.file);
  }
}

}  // namespace mandelreel
