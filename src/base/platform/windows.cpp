// memory.h, programs.h and terminal.h for Windows.

// It must come before windows.h.
#include <winsock2.h>

#include "base/platform/windows.h"

#include <fcntl.h>
#include <io.h>
#include <shellapi.h>
#include <shlobj.h>
#include <winternl.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <span>

#include "base/platform/memory.h"
#include "base/platform/programs.h"
#include "base/platform/terminal.h"

namespace mandelreel {
namespace {

std::atomic<bool>* interrupt_flag = nullptr;

HANDLE handle_of(Stream stream) {
  return GetStdHandle(stream == Stream::output ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE);
}

/// The manifest asks for paths of over 260 characters, but Windows grants that only if a setting in its registry says
/// so too. This sets the flag of the process that the two would set, as Go's runtime does for every program.
void allow_long_paths() {
  constexpr BYTE is_long_path_aware = 0x80;
  PROCESS_BASIC_INFORMATION process{};
  if (NtQueryInformationProcess(GetCurrentProcess(), ProcessBasicInformation, &process, sizeof process, nullptr) == 0)
    process.PebBaseAddress->Reserved2[0] |= is_long_path_aware;
}

/// Runs on a thread of its own. When the window is closed, the program ends as soon as this returns.
BOOL WINAPI on_console_event(DWORD /*event*/) {
  if (!interrupt_flag->exchange(true)) Sleep(1000);
  return TerminateProcess(GetCurrentProcess(), 130);
}

}  // namespace

std::wstring windows::wide(std::string_view text) {
  std::wstring made(text.size(), 0);
  made.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), made.data(),
                                  static_cast<int>(made.size())));
  return made;
}

std::string windows::narrow(std::wstring_view text) {
  std::string made(3 * text.size(), 0);
  made.resize(WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), made.data(),
                                  static_cast<int>(made.size()), nullptr, nullptr));
  return made;
}

bool windows::fail() {
  constexpr std::array<std::pair<DWORD, int>, 20> reasons{
      {{ERROR_FILE_NOT_FOUND, ENOENT},   {ERROR_PATH_NOT_FOUND, ENOENT},
       {ERROR_INVALID_DRIVE, ENOENT},    {ERROR_DIRECTORY, ENOTDIR},
       {ERROR_BAD_NETPATH, ENOENT},      {ERROR_BAD_NET_NAME, ENOENT},
       {ERROR_ACCESS_DENIED, EACCES},    {ERROR_WRITE_PROTECT, EROFS},
       {ERROR_SHARING_VIOLATION, EBUSY}, {ERROR_LOCK_VIOLATION, EBUSY},
       {ERROR_FILE_EXISTS, EEXIST},      {ERROR_ALREADY_EXISTS, EEXIST},
       {ERROR_DISK_FULL, ENOSPC},        {ERROR_HANDLE_DISK_FULL, ENOSPC},
       {ERROR_INVALID_NAME, EINVAL},     {ERROR_FILENAME_EXCED_RANGE, ENAMETOOLONG},
       {ERROR_NOT_SAME_DEVICE, EXDEV},   {ERROR_BROKEN_PIPE, EPIPE},
       {ERROR_NO_DATA, EPIPE},           {ERROR_PIPE_NOT_CONNECTED, EPIPE}}};
  const auto* const found = std::ranges::find(reasons, GetLastError(), &std::pair<DWORD, int>::first);
  errno = found != reasons.end() ? found->second : EIO;
  return false;
}

// memory.h. Huge pages need a privilege that users do not have.

void* map_pages(std::size_t bytes) {
  void* start = VirtualAlloc(nullptr, std::max<std::size_t>(bytes, 1), MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
  if (start == nullptr) throw std::bad_alloc();
  return start;
}

void unmap_pages(void* start, std::size_t /*bytes*/) { VirtualFree(start, 0, MEM_RELEASE); }
void prefer_huge_pages(void* /*start*/, std::size_t /*bytes*/) {}
void spare_address_space() {}
void keep_freed_memory() {}
void release_freed_memory() {}

// programs.h

Path own_program() {
  std::wstring name(windows::longest_path, 0);
  name.resize(GetModuleFileNameW(nullptr, name.data(), windows::longest_path));
  return name;
}

bool has_posix_shell() { return false; }

int run_and_wait(const std::vector<std::string>& /*arguments*/, std::FILE& /*output*/, std::FILE* /*errors*/) {
  throw std::system_error(std::make_error_code(std::errc::function_not_supported));
}

void open_in_browser(const std::string& address) {
  const bool has_com = SUCCEEDED(CoInitializeEx(nullptr, COINIT_APARTMENTTHREADED | COINIT_DISABLE_OLE1DDE));
  ShellExecuteW(nullptr, L"open", windows::wide(address).c_str(), nullptr, nullptr, SW_SHOWNORMAL);
  if (has_com) CoUninitialize();
}

void set_default_variable(const char* name, const char* value) {
  if (std::getenv(name) == nullptr) _putenv_s(name, value);
}

// Every library is linked statically.
void* loaded_function(const char* /*name*/) { return nullptr; }

// Here SO_REUSEADDR would let a second program listen on the port.
void claim_port(std::uintptr_t socket) {
  const BOOL yes = TRUE;
  setsockopt(socket, SOL_SOCKET, SO_EXCLUSIVEADDRUSE, reinterpret_cast<const char*>(&yes), sizeof yes);
}

// terminal.h

std::vector<std::string> begin_program(int /*count*/, const char* const* /*words*/) {
  allow_long_paths();
  for (std::FILE* stream : {stdin, stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
  int count = 0;
  const std::unique_ptr<wchar_t*, decltype(&LocalFree)> words(CommandLineToArgvW(GetCommandLineW(), &count), LocalFree);
  std::vector<std::string> arguments;
  for (const wchar_t* word : std::span(words.get(), count)) arguments.push_back(windows::narrow(word));
  return arguments;
}

bool is_terminal(Stream stream) {
  DWORD mode = 0;
  return GetConsoleMode(handle_of(stream), &mode) != 0;
}

std::optional<std::size_t> terminal_width() {
  CONSOLE_SCREEN_BUFFER_INFO screen{};
  if (GetConsoleScreenBufferInfo(handle_of(Stream::errors), &screen) == 0) return std::nullopt;
  return screen.srWindow.Right - screen.srWindow.Left + 1;
}

bool write_to(Stream stream, std::string_view bytes) {
  DWORD written = 0;
  if (is_terminal(stream)) {
    const std::wstring text = windows::wide(bytes);
    return WriteConsoleW(handle_of(stream), text.data(), static_cast<DWORD>(text.size()), &written, nullptr) != 0 ||
           windows::fail();
  }
  for (; !bytes.empty(); bytes.remove_prefix(written)) {
    const auto some = static_cast<DWORD>(std::min<std::size_t>(bytes.size(), 1U << 24U));
    if (WriteFile(handle_of(stream), bytes.data(), some, &written, nullptr) == 0) return windows::fail();
  }
  return true;
}

void outlive_reader() {}

void on_interrupt_set(std::atomic<bool>& flag) {
  interrupt_flag = &flag;
  SetConsoleCtrlHandler(on_console_event, TRUE);
}

// Explorer gives the program a console of its own. One that a shell gives holds the shell too.
std::optional<Path> folder_when_started_from_desktop() {
  if (DWORD process = 0; GetConsoleProcessList(&process, 1) != 1) return std::nullopt;
  wchar_t* name = nullptr;
  const bool known = SUCCEEDED(SHGetKnownFolderPath(FOLDERID_Videos, KF_FLAG_CREATE, nullptr, &name));
  const std::unique_ptr<wchar_t, decltype(&CoTaskMemFree)> owner(name, CoTaskMemFree);
  return known ? Path(name) : own_program().parent_path();
}

}  // namespace mandelreel
