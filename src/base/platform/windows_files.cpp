// file_names.h and file_system.h for Windows, where an open file may keep others from opening, renaming or removing it.

#include <fcntl.h>
#include <io.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "base/platform/file_names.h"
#include "base/platform/file_system.h"
#include "base/platform/windows.h"

namespace mandelreel {
namespace {

constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

using Handle = std::unique_ptr<void, decltype(&CloseHandle)>;

Handle open_handle(const Path& path, DWORD access, DWORD disposition, DWORD flags, DWORD sharing = share_all) {
  HANDLE handle = CreateFileW(path.c_str(), access, sharing, nullptr, disposition, flags, nullptr);
  return {handle == INVALID_HANDLE_VALUE ? nullptr : handle, CloseHandle};
}

// NOLINTNEXTLINE(performance-no-int-to-ptr): the C library keeps handles as integers.
HANDLE handle_of(std::FILE& file) { return reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(&file))); }

File as_file(Handle handle, const char* mode) {
  if (!handle) return windows::fail(), nullptr;
  const int descriptor = _open_osfhandle(reinterpret_cast<std::intptr_t>(handle.get()), _O_BINARY | _O_NOINHERIT);
  if (descriptor < 0) return nullptr;
  static_cast<void>(handle.release());  // NOLINT(bugprone-unused-return-value): the descriptor has it now.
  File file(_fdopen(descriptor, mode));
  if (!file) _close(descriptor);
  return file;
}

/// Tries again for two seconds while a file is in use, since virus scanners and indexers open each new one briefly.
template <class Attempt>
bool patiently(const Attempt& attempt, DWORD also_means_in_use = ERROR_SHARING_VIOLATION) {
  for (DWORD pause = 1; !attempt(); pause *= 2) {
    const DWORD error = GetLastError();
    if (pause > 1024 || (error != ERROR_SHARING_VIOLATION && error != also_means_in_use)) return false;
    Sleep(pause);
  }
  return true;
}

/// Replaces a file even while it is open, if those who have it open allow that. It needs NTFS and Windows 10.
bool rename_as_posix_does(const Path& from, const Path& to) {
  constexpr auto rename_with_flags = static_cast<FILE_INFO_BY_HANDLE_CLASS>(22);
  constexpr DWORD replacing_open_files = 3;
  const Handle source = open_handle(from, DELETE, OPEN_EXISTING, 0);
  std::error_code error;
  const std::wstring name = std::filesystem::absolute(to, error).native();
  std::vector<FILE_RENAME_INFO> room(2 + name.size() * sizeof(wchar_t) / sizeof(FILE_RENAME_INFO));
  std::memcpy(room.data(), &replacing_open_files, sizeof replacing_open_files);
  room[0].FileNameLength = static_cast<DWORD>(name.size() * sizeof(wchar_t));
  std::memcpy(reinterpret_cast<char*>(room.data()) + offsetof(FILE_RENAME_INFO, FileName), name.data(),
              room[0].FileNameLength);
  return source && SetFileInformationByHandle(source.get(), rename_with_flags, room.data(),
                                              static_cast<DWORD>(room.size() * sizeof(FILE_RENAME_INFO))) != 0;
}

/// Does the same on any file system, but for an instant there is no file of that name.
bool rename_in_two_steps(const Path& from, const Path& to) {
  const Path old = Path(from).concat(".old");
  if (std::error_code error; !std::filesystem::is_regular_file(to, error))
    return SetLastError(ERROR_ACCESS_DENIED), false;
  if (MoveFileExW(to.c_str(), old.c_str(), 0) == 0) return false;
  if (MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_WRITE_THROUGH) == 0) {
    const DWORD error = GetLastError();
    MoveFileExW(old.c_str(), to.c_str(), 0);
    return SetLastError(error), false;
  }
  SetFileAttributesW(old.c_str(), FILE_ATTRIBUTE_NORMAL);
  DeleteFileW(old.c_str());
  return true;
}

/// A lock stops others from reading and writing its bytes, so it is on one that no file has.
OVERLAPPED locked_byte() {
  OVERLAPPED place{};
  place.OffsetHigh = 1U << 30U;
  return place;
}

}  // namespace

std::optional<std::string> problem_with_name(const std::string& name) {
  if (const std::size_t at = name.find_first_of(R"(<>:"|?*)"); at != std::string::npos)
    return std::string("Windows allows no ") + name[at] + " in a name";
  std::string stem = name.substr(0, name.find('.'));
  for (char& letter : stem) letter = letter >= 'a' && letter <= 'z' ? static_cast<char>(letter - 32) : letter;
  const bool is_port =
      stem.size() == 4 && (stem.starts_with("COM") || stem.starts_with("LPT")) && stem[3] >= '1' && stem[3] <= '9';
  if (is_port || stem == "CON" || stem == "PRN" || stem == "AUX" || stem == "NUL")
    return "on Windows " + stem + " is a device";
  return std::nullopt;
}

File open_file(const Path& path, Opening opening) {
  struct Way {
    DWORD access;
    DWORD disposition;
    const char* mode;
  };
  constexpr std::array<Way, 5> ways{{{GENERIC_READ, OPEN_EXISTING, "rb"},
                                     {GENERIC_READ | GENERIC_WRITE, OPEN_EXISTING, "r+b"},
                                     {GENERIC_READ | GENERIC_WRITE, OPEN_ALWAYS, "r+b"},
                                     {GENERIC_WRITE, CREATE_NEW, "wb"},
                                     {GENERIC_WRITE, CREATE_ALWAYS, "wb"}}};
  const Way& way = ways[static_cast<std::size_t>(opening)];
  Handle handle(nullptr, CloseHandle);
  patiently(
      [&] { return (handle = open_handle(path, way.access, way.disposition, FILE_ATTRIBUTE_NORMAL)) != nullptr; });
  File file = as_file(std::move(handle), way.mode);
  if (std::error_code error; !file && errno == EACCES)
    errno = std::filesystem::is_directory(path, error) ? EISDIR : EACCES;
  return file;
}

bool seek(std::FILE& file, std::uint64_t offset) {
  const auto place = static_cast<std::fpos_t>(offset);
  return std::fsetpos(&file, &place) == 0;
}

bool flush_to_disk(std::FILE& file) {
  return std::fflush(&file) == 0 && (FlushFileBuffers(handle_of(file)) != 0 || windows::fail());
}

bool flush_folder_to_disk(const Path& folder) {
  const Handle handle = open_handle(folder, GENERIC_WRITE, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
  return !handle || FlushFileBuffers(handle.get()) != 0 || windows::fail() || (errno != EIO && errno != ENOSPC) ||
         GetLastError() == ERROR_INVALID_FUNCTION;
}

bool means_no_room(int error) { return error == ENOSPC || error == EFBIG; }

bool rename_over(const Path& from, const Path& to) {
  const auto attempt = [&] {
    if (MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0) return true;
    // That is also the answer when the target is open.
    return GetLastError() == ERROR_ACCESS_DENIED && (rename_as_posix_does(from, to) || rename_in_two_steps(from, to));
  };
  return patiently(attempt) || windows::fail();
}

bool rename_if_free(const Path& from, const Path& to) {
  return patiently([&] { return MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_WRITE_THROUGH) != 0; }) ||
         windows::fail();
}

bool is_removed(std::FILE& file, const Path& path) {
  const Handle named = open_handle(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, 0);
  BY_HANDLE_FILE_INFORMATION ours{};
  BY_HANDLE_FILE_INFORMATION now{};
  if (!named) return true;
  return GetFileInformationByHandle(handle_of(file), &ours) != 0 &&
         GetFileInformationByHandle(named.get(), &now) != 0 &&
         (ours.nFileIndexLow != now.nFileIndexLow || ours.nFileIndexHigh != now.nFileIndexHigh);
}

std::optional<Path> link_target(const Path& path) {
  WIN32_FIND_DATAW entry{};
  HANDLE search = FindFirstFileW(path.c_str(), &entry);
  if (search == INVALID_HANDLE_VALUE) return std::nullopt;
  FindClose(search);
  if ((entry.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) == 0 || entry.dwReserved0 != IO_REPARSE_TAG_SYMLINK)
    return std::nullopt;
  const Handle handle = open_handle(path, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
  std::wstring name(windows::longest_path, 0);
  name.resize(handle ? GetFinalPathNameByHandleW(handle.get(), name.data(), windows::longest_path, 0) : 0);
  return name.empty() ? std::nullopt : std::optional<Path>(name);
}

std::int64_t modification_ticks(const Path& path) {
  WIN32_FILE_ATTRIBUTE_DATA data{};
  GetFileAttributesExW(path.c_str(), GetFileExInfoStandard, &data);
  return std::int64_t{data.ftLastWriteTime.dwHighDateTime} << 32U | data.ftLastWriteTime.dwLowDateTime;
}

LockResult try_lock(std::FILE& file) {
  OVERLAPPED place = locked_byte();
  if (LockFileEx(handle_of(file), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &place) != 0)
    return LockResult::taken;
  return GetLastError() == ERROR_LOCK_VIOLATION ? LockResult::held_by_another : LockResult::unsupported;
}

void wait_for_lock(std::FILE& file) {
  OVERLAPPED place = locked_byte();
  LockFileEx(handle_of(file), LOCKFILE_EXCLUSIVE_LOCK, 0, 1, 0, &place);
}

void unlock(std::FILE& file) {
  OVERLAPPED place = locked_byte();
  UnlockFileEx(handle_of(file), 0, 1, 0, &place);
}

// A folder has no lock of its own. In its place is a file that only one can open, and that goes when it is closed.
File lock_folder(const Path& folder) {
  Handle handle(nullptr, CloseHandle);
  const auto attempt = [&] {
    handle = open_handle(folder / ".mandelreel-lock", GENERIC_WRITE, OPEN_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, 0);
    return handle != nullptr;
  };
  patiently(attempt, ERROR_ACCESS_DENIED);
  return as_file(std::move(handle), "wb");
}

std::vector<Path> files_named_by(const std::string& argument) {
  const Path pattern = argument;
  std::vector<Path> files;
  WIN32_FIND_DATAW entry{};
  HANDLE search = pattern.filename().native().find_first_of(L"*?") == std::wstring::npos
                      ? INVALID_HANDLE_VALUE
                      : FindFirstFileW(pattern.c_str(), &entry);
  if (search == INVALID_HANDLE_VALUE) return {pattern};
  do {
    if ((entry.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) == 0 && entry.cFileName[0] != L'.')
      files.push_back(pattern.parent_path() / entry.cFileName);
  } while (FindNextFileW(search, &entry) != 0);
  FindClose(search);
  std::ranges::sort(files);
  return files.empty() ? std::vector{pattern} : files;
}

}  // namespace mandelreel
