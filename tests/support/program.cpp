#include "support/program.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "base/files.h"
#include "base/platform.h"
#include "base/process.h"
#include "base/text.h"

namespace mandelreel::testing {

Outcome shell(const std::string& command) {
  const PendingFile errors(std::filesystem::temp_directory_path() / "errors");
  const std::string path = shell_word(Path(PROGRAM_PATH).parent_path().string());
  const ProcessResult finished = run_program(
      {"bash", "-c", "exec 2>" + shell_word(errors.path().string()) + "; PATH=" + path + ":$PATH\n" + command});
  return {finished.status, finished.output, read_file(errors.path())};
}

Child::Child(const std::string& arguments) : id_(0) {
  std::array<std::string, 3> words{"sh", "-c",
                                   "exec " + shell_word(PROGRAM_PATH) + ' ' + arguments + " >child.log 2>&1"};
  const std::array<char*, 4> pointers{words[0].data(), words[1].data(), words[2].data(), nullptr};
  posix_spawnp(&id_, "sh", nullptr, nullptr, pointers.data(), environment().data());
}

Child::~Child() { finish(SIGKILL); }

bool Child::running() {
  if (id_ != 0 && waitpid(id_, &status_, WNOHANG) == id_) id_ = 0;
  return id_ != 0;
}

int Child::finish(int signal) {
  if (running()) {
    kill(id_, signal);
    waitpid(id_, &status_, 0);
    id_ = 0;
  }
  return WIFEXITED(status_) ? WEXITSTATUS(status_) : -1;
}

}  // namespace mandelreel::testing
