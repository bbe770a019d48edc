#include "jobs/checkpoint/fingerprint.h"

#include "compat/captions_1_1.h"
#include "compat/captions_1_2.h"
#include "compat/released_keys.h"
#include "scene/format/key_digest.h"

namespace mandelreel {
namespace {

/// The keys that stand beside a scene's `shots`, as a shot with no keyframes.
Shot top_level_of(const Film& film) {
  Shot top{.document = film.document, .video = film.video, .music = film.music};
  top.video.duration = film.duration();
  if (film.of_counts) top.dust = DustChoice::keep;
  return top;
}

std::string fingerprint_with(std::string_view captions, ImageIdentity images, const Film& film, bool direct,
                             const std::optional<Encoding>& encoding) {
  Digest digest;
  const auto add_shot = [&](const Shot& shot, std::string_view its_captions) {
    compat::add_released_keys(digest, shot, its_captions);
    add_given_keys(digest, shot, compat::is_released_key, images);
  };
  digest.add(picture_version, direct);
  add_shot(film.lists_shots ? top_level_of(film) : film.shot(0), captions);
  for (std::size_t i = 0; film.lists_shots && i < film.shots.size(); ++i) {
    digest.add(film.shots[i].dissolve);
    add_shot(film.shot(i), "");
  }
  if (!encoding) return digest.hex();
  digest.add(encoding->container, encoding->encoder, encoding->pixel_format);
  for (const auto& [name, value] : encoding->options) digest.add(name, value);
  return digest.hex();
}

std::string_view script_of(const Film& film) {
  return film.video.captions ? std::string_view(film.video.captions->script()) : "";
}

}  // namespace

std::string fingerprint_of(const Film& film, bool direct, const std::optional<Encoding>& encoding) {
  return fingerprint_with(script_of(film), ImageIdentity::pixels, film, direct, encoding);
}

EarlierFingerprints earlier_fingerprints_of(const Film& film, bool direct, const std::optional<Encoding>& encoding) {
  EarlierFingerprints earlier;
  // The files may have changed since the scene was read, and would then stand for other frames.
  if (!std::ranges::all_of(film.image_files, [](const auto& each) { return is_unchanged(each.first, *each.second); }))
    return earlier;
  if (const std::optional<std::string> captions = compat::caption_script_1_1(film))
    earlier.release_1_1 = fingerprint_with(*captions, ImageIdentity::file, film, direct, encoding);
  if (const auto captions = compat::caption_script_1_2(film); captions || !film.image_files.empty())
    earlier.release_1_2 =
        fingerprint_with(captions ? *captions : script_of(film), ImageIdentity::file, film, direct, encoding);
  return earlier;
}

}  // namespace mandelreel
