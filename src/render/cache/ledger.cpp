#include "render/cache/ledger.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>

#include "base/digest.h"

namespace mandelreel {
namespace {

using Record = std::array<std::uint64_t, 3>;
static_assert(sizeof(Record) == Ledger::file_bytes);

Record record_of(const Ledger::Balance& balance) {
  return {balance.bytes, balance.limit, Digest().add(balance.bytes, balance.limit).value()};
}

}  // namespace

Ledger::Ledger(const Path& folder) {
  const int handle = open((folder / "ledger").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (handle >= 0) file_.reset(fdopen(handle, "r+b"));
}

// Where a file system has no locks, processes may miss some of each other's writes until the next trim.
Ledger::Turn::Turn(Ledger& ledger) : threads_(ledger.mutex_), handle_(fileno(ledger.file_.get())) {
  while (flock(handle_, LOCK_EX) != 0 && errno == EINTR) {
  }
}

Ledger::Turn::~Turn() { flock(handle_, LOCK_UN); }

std::optional<Ledger::Balance> Ledger::Turn::read() const {
  Record record{};
  if (pread(handle_, record.data(), sizeof record, 0) != sizeof record) return std::nullopt;
  const Balance balance{record[0], record[1]};
  return record == record_of(balance) ? std::optional(balance) : std::nullopt;
}

bool Ledger::Turn::write(const Balance& balance) const {
  return pwrite(handle_, record_of(balance).data(), file_bytes, 0) == file_bytes;
}

}  // namespace mandelreel
