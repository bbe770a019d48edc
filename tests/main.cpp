// Runs a suite. TEST_THREADS may give its parallel work more threads than there are cores.

#include <gmock/gmock.h>

#include <cstdlib>

#include "base/platform/terminal.h"
#include "base/threads/parallel.h"

int main(int count, char** words) {
  mandelreel::begin_program(count, words);
  ::testing::InitGoogleMock(&count, words);
  const char* threads = std::getenv("TEST_THREADS");
  int status = 0;
  mandelreel::with_threads(threads != nullptr ? std::atoi(threads) : 0, [&] { status = RUN_ALL_TESTS(); });
  return status;
}
