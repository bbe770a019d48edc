#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mandelreel {

/// Whether `transcode` keeps a last letter that iconv holds back in case a combining accent follows. `drop` reproduces
/// release 1.2, so that the digests that identify its saved renders still match.
enum class HeldLetter { keep, drop };

/// Converts bytes between two encodings, named as iconv names them. Returns nothing if a name is unknown, or a
/// character is not in both encodings.
std::optional<std::string> transcode(std::string_view bytes, const std::string& from, const std::string& to,
                                     HeldLetter held = HeldLetter::keep);

/// A scope guard that puts this thread in the "C" locale, so that the C library reads and writes numbers with a decimal
/// point. FFmpeg and its encoders otherwise follow the locale of the host program, which may use a comma.
class CLocale {
 public:
  CLocale() : saved_(enter()) {}
  CLocale(const CLocale&) = delete;
  CLocale& operator=(const CLocale&) = delete;
  ~CLocale() { leave(saved_); }

 private:
  /// Returns the thread's locale before.
  static void* enter();
  static void leave(void* saved);

  void* saved_;
};

}  // namespace mandelreel
