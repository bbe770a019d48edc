#pragma once

#include <locale.h>  // NOLINT(modernize-deprecated-headers): POSIX puts locale_t here.

namespace mandelreel {

/// A scope guard that puts this thread in the "C" locale, so that the C library reads and writes numbers with a decimal
/// point. FFmpeg and its encoders otherwise follow the locale of the host program, which may use a comma.
class CLocale {
 public:
  CLocale();
  CLocale(const CLocale&) = delete;
  CLocale& operator=(const CLocale&) = delete;
  ~CLocale();

 private:
  locale_t saved_;
};

}  // namespace mandelreel
