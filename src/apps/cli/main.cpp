#include <cstdio>

#include "apps/cli/commands.h"
#include "base/platform.h"
#include "base/threads/parallel.h"

namespace {

int fail(int status, const char* message) {
  static_cast<void>(std::fprintf(stderr, "%s\n", message));
  return status;
}

}  // namespace

int main(int count, char** words) {
  using namespace mandelreel;
  keep_freed_memory();
  cli::handle_signals();
  std::optional<cli::Arguments> arguments;
  try {
    arguments = cli::parse_arguments(count, words);
    if (!arguments) return 0;
    cli::Console console(arguments->quiet);
    with_threads(arguments->threads, [&] { cli::run_command(*arguments, console); });
    return 0;
  } catch (const cli::ReaderGone&) {
    return 0;
  } catch (const InputError& error) {
    return fail(2, error.what());
  } catch (const Cancelled&) {
    return fail(130, arguments && arguments->command == "render" ? "interrupted; run the same command to go on"
                                                                 : "interrupted");
  } catch (const std::bad_alloc&) {
    return fail(1, "out of memory; try a smaller --size, or limit a render with --memory");
  } catch (const std::exception& error) {
    return fail(1, error.what());
  }
}
