#include "render/cache/usage_file.h"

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

UsageFile::UsageFile(const Path& folder) : file_(open_file(folder / "ledger", Opening::update_or_create)) {
  // A buffer would hide what other processes write.
  if (file_ && std::setvbuf(file_.get(), nullptr, _IONBF, 0) != 0) file_.reset();
}

// Where a file system has no locks, processes may miss some of each other's writes until the next trim.
UsageFile::Lock::Lock(UsageFile& usage) : threads_(usage.mutex_), file_(*usage.file_) { wait_for_lock(file_); }

UsageFile::Lock::~Lock() { unlock(file_); }

std::optional<UsageFile::Totals> UsageFile::Lock::read() const {
  Record record{};
  if (!seek(file_, 0) || std::fread(record.data(), sizeof record, 1, &file_) != 1) return std::nullopt;
  const Totals totals{record[0], record[1]};
  return record == record_of(totals) ? std::optional(totals) : std::nullopt;
}

bool UsageFile::Lock::write(const Totals& totals) const {
  return seek(file_, 0) && std::fwrite(record_of(totals).data(), file_bytes, 1, &file_) == 1;
}

}  // namespace mandelreel
