#include "base/process.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>

#include "base/errors.h"
#include "base/files.h"
#include "base/platform.h"

namespace mandelreel {
namespace {

std::string contents(const File& file) {
  std::rewind(file.get());
  std::string text;
  std::array<char, 4096> buffer{};
  while (const std::size_t got = std::fread(buffer.data(), 1, buffer.size(), file.get()))
    text.append(buffer.data(), got);
  return text;
}

}  // namespace

ProcessResult run_program(std::vector<std::string> arguments, bool collect_errors) {
  const auto refuse = [&](int error) {
    throw WorkError("cannot run " + arguments[0] + ": " + std::generic_category().message(error));
  };
  // A file, not a pipe, so that a child which leaves its own children running cannot hold us up.
  const File captured(std::tmpfile());
  const File errors(std::tmpfile());
  if (!captured || !errors) refuse(errno);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)> owner(
      &actions, posix_spawn_file_actions_destroy);
  posix_spawn_file_actions_adddup2(&actions, fileno(captured.get()), STDOUT_FILENO);
  if (collect_errors) posix_spawn_file_actions_adddup2(&actions, fileno(errors.get()), STDERR_FILENO);
  std::vector<char*> pointers(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) pointers[i] = arguments[i].data();
  pid_t child = 0;
  if (const int error = posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), environment().data());
      error != 0)
    refuse(error);

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents(captured), contents(errors)};
}

}  // namespace mandelreel
