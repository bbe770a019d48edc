#pragma once
// All that differs between systems and processors, beyond POSIX and Highway.

#include <cstdint>
#include <vector>

#include "base/files.h"

namespace mandelreel {

/// If the process's address space is limited, makes new threads share one malloc arena. Each thread would otherwise
/// reserve 64 MiB of address space for its own.
void spare_address_space();

/// Makes malloc keep freed memory. Call it when a program starts. Each video segment's encoder frees what the next one
/// needs, and returning that to the system and faulting it in again costs a twentieth of a render's time.
void keep_freed_memory();

/// Hands back what `keep_freed_memory` has kept, before work that needs memory of other sizes.
void release_freed_memory();

/// Asks for mapped memory to be backed by large pages, where there are any.
void prefer_huge_pages(void* start, std::size_t bytes);

/// The path that another process must run to start this program.
Path own_program();

/// The environment variables to give a child process, ending with a null.
std::vector<char*> environment();

/// The program that opens an address in the user's browser.
const char* address_opener();

/// A scope guard that makes this thread treat subnormal numbers as zero. On x86 they can take a hundred times as long,
/// and the kernels rescale anything that matters long before it gets that small.
class FlushToZero {
 public:
  FlushToZero();
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;
  ~FlushToZero();

 private:
  std::uint64_t saved_;
};

}  // namespace mandelreel
