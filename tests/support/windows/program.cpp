// Under Wine the tests' commands run in Linux's own bash, where `mandelreel` is a script that starts the Windows
// program. Wine can start a Linux program but not wait for it, so files tell what became of it.

#include "support/program.h"

#include <fmt/format.h>

#include <iostream>
#include <thread>

#include "base/errors.h"
#include "base/platform/windows.h"
#include "base/text.h"

namespace mandelreel::testing {
namespace {

std::string linux_name(const Path& path) {
  using Convert = char* (*)(const wchar_t*);
  const auto convert = reinterpret_cast<Convert>(
      reinterpret_cast<void*>(GetProcAddress(GetModuleHandleW(L"kernel32"), "wine_get_unix_file_name")));
  char* made = convert != nullptr ? convert(std::filesystem::absolute(path).c_str()) : nullptr;
  if (made == nullptr) throw WorkError("these tests need Wine");
  std::string name = made;
  HeapFree(GetProcessHeap(), 0, made);
  return name;
}

int await_number(const Path& file) {
  while (!std::filesystem::exists(file)) std::this_thread::sleep_for(std::chrono::milliseconds(2));
  return std::stoi(read_file(file));
}

}  // namespace

/// A command that has been started, with a folder for its output, errors, process number and status.
struct Child::Process {
  Path folder = new_temporary_folder();

  explicit Process(const std::string& command) {
    write_file(folder / "command", command);
    write_file(folder / "start",
               fmt::format("unset WINELOADERNOEXEC WINEPRELOADRESERVE; set -m; PATH={}:$PATH; own={}; cd {}\n"
                           R"(tell() {{ echo "$2" >"$own/number"; mv "$own/number" "$own/$1"; }})"
                           "\n"
                           R"(bash "$own/command" </dev/null >"$own/output" 2>"$own/errors" &)"
                           "\n"
                           "tell id $!; wait $! 2>/dev/null; tell status $?\n",
                           shell_word(Path(PROGRAM_PATH).parent_path().string()), shell_word(linux_name(folder)),
                           shell_word(linux_name("."))));
    std::wstring line = windows::wide(fmt::format(R"(/bin/bash "{}")", linux_name(folder / "start")));
    STARTUPINFOW start{.cb = sizeof start};
    PROCESS_INFORMATION started{};
    if (CreateProcessW(L"Z:\\bin\\bash", line.data(), nullptr, nullptr, FALSE, DETACHED_PROCESS, nullptr, nullptr,
                       &start, &started) == 0)
      throw WorkError("cannot start bash");
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }
};

Outcome shell(const std::string& command) {
  const Child::Process process(command);
  const int status = await_number(process.folder / "status");
  return {status, read_file(process.folder / "output", SIZE_MAX), read_file(process.folder / "errors")};
}

void remove_folder(const Path& folder) { shell("rm -rf -- " + shell_word(linux_name(folder))); }

Child::Child(const std::string& arguments)
    : process_(std::make_unique<Process>("exec mandelreel " + arguments + " >child.log 2>&1")) {}

Child::~Child() {
  try {
    finish(ChildSignal::kill);
  } catch (const std::exception& error) {
    std::cerr << "cannot stop the program: " << error.what() << '\n';
  }
}

bool Child::running() { return !std::filesystem::exists(process_->folder / "status"); }

int Child::finish(ChildSignal signal) {
  if (running()) shell(fmt::format("kill -{} {}", static_cast<int>(signal), await_number(process_->folder / "id")));
  const int status = await_number(process_->folder / "status");
  return status == 128 + static_cast<int>(ChildSignal::kill) ? -1 : status;
}

}  // namespace mandelreel::testing
