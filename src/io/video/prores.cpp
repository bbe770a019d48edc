#include "io/video/prores.h"

#include <fmt/format.h>

#include "base/text.h"
#include "io/video/other_encoders.h"

namespace mandelreel {

bool is_prores_4444(const Encoding& encoding) {
  const auto profile = encoding.options.find("profile");
  return encoding.encoder.starts_with("prores") && profile != encoding.options.end() &&
         has_word("4444 4444xq xq 4 5", profile->second);
}

void match_prores_chroma(const EncoderChoice& choice, Encoding& encoding, const Notify& notify) {
  const bool full_chroma = encoding.pixel_format.find("444") != std::string::npos;
  if (!encoding.encoder.starts_with("prores") || !encoding.options.contains("profile") ||
      full_chroma == is_prores_4444(encoding))
    return;
  if (!choice.names_pixel_format())
    return set_pixel_format(full_chroma ? "yuv422p10le" : "yuv444p10le", encoding.hdr, encoding);
  if (!choice.options.contains("profile")) {
    encoding.options["profile"] = "4444";
    return;
  }
  notify(
      fmt::format("the ProRes profile {} is not meant for {}, so editors may refuse the file; give only one of the "
                  "two, unless it must match older parts",
                  encoding.options.at("profile"), encoding.pixel_format));
}

}  // namespace mandelreel
