#include "jobs/checkpoint/fingerprint.h"

#include "compat/released_keys.h"
#include "scene/format/key_digest.h"

namespace mandelreel {
std::string fingerprint_of(const Scene& scene, bool direct, const std::optional<Encoding>& encoding) {
  Digest digest;
  compat::add_released_keys(digest.add(picture_version, direct), scene);
  add_given_keys(digest, scene, compat::is_released_key);
  if (!encoding) return digest.hex();
  digest.add(encoding->container, encoding->encoder, encoding->pixel_format);
  for (const auto& [name, value] : encoding->options) digest.add(name, value);
  return digest.hex();
}

}  // namespace mandelreel
