#include <sstream>

#include "base/errors.h"
#include "io/import/embedded.h"

using namespace mandelreel;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {  // NOLINT(readability-identifier-naming)
  std::istringstream file({data, size});
  try {
    if (carried_bytes(file).size() > 2 * max_input_bytes) std::abort();
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
