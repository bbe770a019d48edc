// What Linux and macOS do alike.

#include "base/platform/posix.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <iconv.h>
#include <locale.h>  // NOLINT(modernize-deprecated-headers): POSIX puts locale_t here.
#include <spawn.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>

#if __has_include(<xlocale.h>)
#include <xlocale.h>  // macOS puts locale_t here.
#endif

#include "base/platform/encodings.h"
#include "base/platform/file_names.h"
#include "base/platform/file_system.h"
#include "base/platform/memory.h"
#include "base/platform/programs.h"
#include "base/platform/terminal.h"

namespace mandelreel {
namespace {

std::atomic<bool>* interrupt_flag = nullptr;

std::size_t in_whole_pages(std::size_t bytes) {
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return (bytes + page - 1) / page * page;
}

std::FILE* file_of(Stream stream) { return stream == Stream::output ? stdout : stderr; }

}  // namespace

// file_names.h and file_system.h

std::optional<std::string> problem_with_name(const std::string& /*name*/) { return std::nullopt; }

File open_file(const Path& path, Opening opening) {
  constexpr std::array<std::pair<int, const char*>, 5> ways{{{O_RDONLY, "rb"},
                                                             {O_RDWR, "r+b"},
                                                             {O_RDWR | O_CREAT, "r+b"},
                                                             {O_WRONLY | O_CREAT | O_EXCL, "wb"},
                                                             {O_WRONLY | O_CREAT | O_TRUNC, "wb"}}};
  const auto [flags, mode] = ways[static_cast<std::size_t>(opening)];
  const int handle = open(path.c_str(), flags | O_CLOEXEC, 0666);
  if (handle < 0) return nullptr;
  File file(fdopen(handle, mode));
  if (!file) close(handle);
  return file;
}

bool seek(std::FILE& file, std::uint64_t offset) { return fseeko(&file, static_cast<off_t>(offset), SEEK_SET) == 0; }

bool flush_to_disk(std::FILE& file) { return std::fflush(&file) == 0 && posix::sync(fileno(&file)) == 0; }

bool flush_folder_to_disk(const Path& folder) {
  // A folder that cannot be read, or on a file system with no such call, is as safe as it can be made.
  const int handle = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (handle < 0) return true;
  const int error = posix::sync(handle) == 0 ? 0 : errno;
  close(handle);
  errno = error;
  return error != EIO && error != ENOSPC && error != EDQUOT;
}

bool means_no_room(int error) { return error == ENOSPC || error == EFBIG || error == EDQUOT; }

bool rename_over(const Path& from, const Path& to) { return std::rename(from.c_str(), to.c_str()) == 0; }

bool rename_if_free(const Path& from, const Path& to) { return link(from.c_str(), to.c_str()) == 0; }

bool is_removed(std::FILE& file, const Path& /*path*/) {
  struct stat status {};
  return fstat(fileno(&file), &status) == 0 && status.st_nlink == 0;
}

std::optional<Path> link_target(const Path& path) {
  std::error_code plain;
  const Path next = std::filesystem::read_symlink(path, plain);
  return plain ? std::nullopt : std::optional(path.parent_path() / next);
}

std::int64_t modification_ticks(const Path& path) {
  std::error_code missing;
  return static_cast<std::int64_t>(std::filesystem::last_write_time(path, missing).time_since_epoch().count());
}

LockResult try_lock(std::FILE& file) {
  if (flock(fileno(&file), LOCK_EX | LOCK_NB) == 0) return LockResult::taken;
  return errno == EWOULDBLOCK ? LockResult::held_by_another : LockResult::unsupported;
}

void wait_for_lock(std::FILE& file) {
  while (flock(fileno(&file), LOCK_EX) != 0 && errno == EINTR) {
  }
}

void unlock(std::FILE& file) { flock(fileno(&file), LOCK_UN); }

File lock_folder(const Path& folder) {
  File file = open_file(folder, Opening::read);
  if (file) wait_for_lock(*file);
  return file;
}

std::vector<Path> files_named_by(const std::string& argument) { return {argument}; }

// memory.h

void* map_pages(std::size_t bytes) {
  bytes = in_whole_pages(bytes);
  void* mapped = mmap(nullptr, bytes + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const std::size_t before = huge_page - reinterpret_cast<std::uintptr_t>(mapped) % huge_page;
  std::byte* start = static_cast<std::byte*>(mapped) + before;
  munmap(mapped, before);
  if (before < huge_page) munmap(start + bytes, huge_page - before);
  prefer_huge_pages(start, bytes);
  return start;
}

void unmap_pages(void* start, std::size_t bytes) { munmap(start, in_whole_pages(bytes)); }

// encodings.h

std::optional<std::string> transcode(std::string_view bytes, const std::string& from, const std::string& to,
                                     HeldLetter held) {
  iconv_t opened = iconv_open(to.c_str(), from.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  std::string output;
  std::array<char, 65536> chunk{};
  const auto convert = [&](char** in, std::size_t* in_left) {
    char* out = chunk.data();
    std::size_t out_left = chunk.size();
    const bool failed = iconv(converter.get(), in, in_left, &out, &out_left) == static_cast<std::size_t>(-1);
    output.append(chunk.data(), out);
    return !failed || errno == E2BIG;
  };
  char* in = const_cast<char*>(bytes.data());
  for (std::size_t in_left = bytes.size(); in_left > 0;) {
    if (!convert(&in, &in_left)) return std::nullopt;
  }
  // A call with no input releases what is held back.
  return held == HeldLetter::drop || convert(nullptr, nullptr) ? std::optional(std::move(output)) : std::nullopt;
}

void* CLocale::enter() {
  static const locale_t plain = newlocale(LC_ALL_MASK, "C", nullptr);  // NOLINT(misc-misplaced-const)
  return uselocale(plain);
}

void CLocale::leave(void* saved) { uselocale(static_cast<locale_t>(saved)); }

// programs.h

bool has_posix_shell() { return true; }

int run_and_wait(const std::vector<std::string>& arguments, std::FILE& output, std::FILE* errors) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const std::unique_ptr<posix_spawn_file_actions_t, int (*)(posix_spawn_file_actions_t*)> owner(
      &actions, posix_spawn_file_actions_destroy);
  posix_spawn_file_actions_adddup2(&actions, fileno(&output), STDOUT_FILENO);
  if (errors != nullptr) posix_spawn_file_actions_adddup2(&actions, fileno(errors), STDERR_FILENO);
  std::vector<char*> pointers(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) pointers[i] = const_cast<char*>(arguments[i].c_str());
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, pointers[0], &actions, nullptr, pointers.data(), posix::child_environment().data());
  if (error != 0) throw std::system_error(error, std::generic_category());

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

void open_in_browser(const std::string& address) {
  const File nowhere = open_file("/dev/null", Opening::update);
  try {
    if (nowhere) run_and_wait({posix::address_opener(), address}, *nowhere, nowhere.get());
  } catch (const std::system_error&) {
    return;  // There is no opener.
  }
}

void set_default_variable(const char* name, const char* value) { setenv(name, value, 0); }

void* loaded_function(const char* name) { return dlsym(RTLD_DEFAULT, name); }

void claim_port(std::uintptr_t socket) {
  const int yes = 1;
  setsockopt(static_cast<int>(socket), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
}

// terminal.h

std::vector<std::string> begin_program(int count, const char* const* words) { return {words, words + count}; }

bool is_terminal(Stream stream) { return isatty(fileno(file_of(stream))) != 0; }

std::optional<std::size_t> terminal_width() {
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return std::nullopt;
  return size.ws_col;
}

bool write_to(Stream stream, std::string_view bytes) {
  std::FILE* file = file_of(stream);
  return std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() && std::fflush(file) == 0;
}

void outlive_reader() { static_cast<void>(std::signal(SIGPIPE, SIG_IGN)); }

void on_interrupt_set(std::atomic<bool>& flag) {
  interrupt_flag = &flag;
  static_cast<void>(std::signal(SIGALRM, [](int) { _exit(130); }));
  for (const int stop : {SIGINT, SIGTERM}) {
    static_cast<void>(std::signal(stop, [](int) {
      if (interrupt_flag->exchange(true)) _exit(130);
      alarm(1);
    }));
  }
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

std::optional<Path> folder_when_started_from_desktop() { return std::nullopt; }

}  // namespace mandelreel
