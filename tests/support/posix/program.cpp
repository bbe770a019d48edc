#include "support/program.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>

#include "base/files.h"
#include "base/platform/posix.h"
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

void remove_folder(const Path& folder) { std::filesystem::remove_all(folder); }

struct Child::Process {
  pid_t id = 0;
  int status = -1;
};

Child::Child(const std::string& arguments) : process_(std::make_unique<Process>()) {
  std::array<std::string, 3> words{"sh", "-c",
                                   "exec " + shell_word(PROGRAM_PATH) + ' ' + arguments + " >child.log 2>&1"};
  const std::array<char*, 4> pointers{words[0].data(), words[1].data(), words[2].data(), nullptr};
  posix_spawnp(&process_->id, "sh", nullptr, nullptr, pointers.data(), posix::child_environment().data());
}

Child::~Child() { finish(ChildSignal::kill); }

bool Child::running() {
  if (process_->id != 0 && waitpid(process_->id, &process_->status, WNOHANG) == process_->id) process_->id = 0;
  return process_->id != 0;
}

int Child::finish(ChildSignal signal) {
  if (running()) {
    kill(process_->id, static_cast<int>(signal));
    waitpid(process_->id, &process_->status, 0);
    process_->id = 0;
  }
  return WIFEXITED(process_->status) ? WEXITSTATUS(process_->status) : -1;
}

}  // namespace mandelreel::testing
