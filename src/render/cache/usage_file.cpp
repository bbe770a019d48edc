#include "render/cache/usage_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>

#include "base/digest.h"

namespace mandelreel {
namespace {

using Record = std::array<std::uint64_t, 3>;
static_assert(sizeof(Record) == UsageFile::file_bytes);

Record record_of(const UsageFile::Totals& totals) {
  return {totals.bytes, totals.limit, Digest().add(totals.bytes, totals.limit).value()};
}

}  // namespace

UsageFile::UsageFile(const Path& folder) {
  const int handle = open((folder / "ledger").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (handle >= 0) file_.reset(fdopen(handle, "r+b"));
}

// Where a file system has no locks, processes may miss some of each other's writes until the next trim.
UsageFile::Lock::Lock(UsageFile& usage) : threads_(usage.mutex_), handle_(fileno(usage.file_.get())) {
  while (flock(handle_, LOCK_EX) != 0 && errno == EINTR) {
  }
}

UsageFile::Lock::~Lock() { flock(handle_, LOCK_UN); }

std::optional<UsageFile::Totals> UsageFile::Lock::read() const {
  Record record{};
  if (pread(handle_, record.data(), sizeof record, 0) != sizeof record) return std::nullopt;
  const Totals totals{record[0], record[1]};
  return record == record_of(totals) ? std::optional(totals) : std::nullopt;
}

bool UsageFile::Lock::write(const Totals& totals) const {
  return pwrite(handle_, record_of(totals).data(), file_bytes, 0) == file_bytes;
}

}  // namespace mandelreel
