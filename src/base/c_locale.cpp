#include "base/c_locale.h"

namespace mandelreel {

namespace {

locale_t c_locale() {
  static const locale_t made = newlocale(LC_ALL_MASK, "C", nullptr);  // NOLINT(misc-misplaced-const)
  return made;
}

}  // namespace

CLocale::CLocale() : saved_(uselocale(c_locale())) {}
CLocale::~CLocale() { uselocale(saved_); }

}  // namespace mandelreel
