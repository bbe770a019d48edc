#pragma once

#include <locale.h>  // NOLINT(modernize-deprecated-headers): POSIX puts locale_t here.

namespace mandelreel {

/// While it lives, this thread's C library reads and writes numbers with a decimal point. FFmpeg and its encoders
/// follow the locale of the program that has loaded us, which may want a comma.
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
