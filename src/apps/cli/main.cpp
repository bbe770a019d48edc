#include <cstdlib>
#include <exception>
#include <system_error>

#include "apps/cli/commands.h"
#include "apps/cli/desktop.h"
#include "base/platform/memory.h"
#include "base/platform/terminal.h"
#include "base/processor.h"
#include "base/threads/parallel.h"
#include "base/threads/thread_limit.h"

namespace {

int fail(int status, const char* message) {
  using namespace mandelreel;
  write_to(Stream::errors, message);
  write_to(Stream::errors, "\n");
  return status;
}

constexpr const char* limits_advice =
    "this process is short of threads or memory; use fewer --threads, or raise its limits";

/// TBB reports a thread that it cannot start by throwing where nothing can catch it.
[[noreturn]] void end_uncaught() {
  try {
    if (std::current_exception()) throw;
  } catch (const std::exception& error) {
    fail(1, error.what());
    std::_Exit(fail(1, limits_advice));
  }
  std::abort();
}

/// Runs the command, and returns the exit status.
int run(const std::function<std::vector<std::string>()>& words) {
  using namespace mandelreel;
  std::optional<cli::Arguments> arguments;
  try {
    arguments = cli::parse_arguments(words());
    if (!arguments) return 0;
    check_processor();
    cli::Console console(arguments->quiet);
    arguments->threads = startable_threads(arguments->threads, console.control().notify);
    with_threads(arguments->threads, [&] { cli::run_command(*arguments, console); });
    return 0;
  } catch (const cli::ReaderGone&) {
    return 0;
  } catch (const InputError& error) {
    return fail(2, error.what());
  } catch (const SceneError& error) {
    return fail(2, error.what());
  } catch (const Cancelled&) {
    return fail(130, "interrupted");
  } catch (const Stopped&) {
    return fail(130, arguments && arguments->command == "render" ? "interrupted; run the same command to go on"
                                                                 : "interrupted");
  } catch (const std::bad_alloc&) {
    return fail(1, "out of memory; try a smaller --size, or limit a render with --memory");
  } catch (const std::system_error& error) {
    return fail(1, error.code() == std::errc::resource_unavailable_try_again ? limits_advice : error.what());
  } catch (const std::exception& error) {
    return fail(1, error.what());
  }
}

}  // namespace

int main(int count, char** given) {
  using namespace mandelreel;
  std::vector<std::string> words = begin_program(count, given);
  keep_freed_memory();
  std::set_terminate(end_uncaught);
  cli::handle_signals();
  const std::optional<Path> videos = cli::names_only_files(words) ? folder_when_started_from_desktop() : std::nullopt;
  if (!videos) return run([&] { return words; });
  const int status = run([&] { return cli::studio_for_desktop(words, *videos); });
  if (status != 130) cli::keep_window_open();
  return status;
}
