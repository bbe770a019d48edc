#include "jobs/checkpoint/fingerprint.h"

#include "compat/captions_1_1.h"
#include "compat/captions_1_2.h"
#include "compat/released_keys.h"
#include "scene/format/key_digest.h"

namespace mandelreel {
namespace {

std::string fingerprint_with(std::string_view captions, ImageIdentity images, const Scene& scene, bool direct,
                             const std::optional<Encoding>& encoding) {
  Digest digest;
  compat::add_released_keys(digest.add(picture_version, direct), scene, captions);
  add_given_keys(digest, scene, compat::is_released_key, images);
  for (std::size_t i = 0; i < scene.shots.size(); ++i) {
    const Scene shot = scene.shot(i);
    compat::add_released_keys(digest.add(scene.shots[i].dissolve), shot, "");
    add_given_keys(digest, shot, compat::is_released_key, images);
  }
  if (!encoding) return digest.hex();
  digest.add(encoding->container, encoding->encoder, encoding->pixel_format);
  for (const auto& [name, value] : encoding->options) digest.add(name, value);
  return digest.hex();
}

std::string_view script_of(const Scene& scene) {
  return scene.video.captions ? std::string_view(scene.video.captions->script()) : "";
}

}  // namespace

std::string fingerprint_of(const Scene& scene, bool direct, const std::optional<Encoding>& encoding) {
  return fingerprint_with(script_of(scene), ImageIdentity::pixels, scene, direct, encoding);
}

EarlierFingerprints earlier_fingerprints_of(const Scene& scene, bool direct, const std::optional<Encoding>& encoding) {
  EarlierFingerprints earlier;
  // The files may have changed since the scene was read, and would then stand for other frames.
  if (!std::ranges::all_of(scene.image_files, [](const auto& each) { return is_unchanged(each.first, *each.second); }))
    return earlier;
  if (const std::optional<std::string> captions = compat::caption_script_1_1(scene))
    earlier.release_1_1 = fingerprint_with(*captions, ImageIdentity::file, scene, direct, encoding);
  if (const auto captions = compat::caption_script_1_2(scene); captions || !scene.image_files.empty())
    earlier.release_1_2 =
        fingerprint_with(captions ? *captions : script_of(scene), ImageIdentity::file, scene, direct, encoding);
  return earlier;
}

}  // namespace mandelreel
