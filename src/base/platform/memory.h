#pragma once

#include <cstddef>

namespace mandelreel {

/// The size of a huge page, in bytes.
constexpr std::size_t huge_page = std::size_t{2} << 20;

/// Maps memory straight from the system, in huge pages where there are any. Throws `std::bad_alloc`.
void* map_pages(std::size_t bytes);
void unmap_pages(void* start, std::size_t bytes);

/// Asks for mapped memory to be backed by huge pages, where there are any.
void prefer_huge_pages(void* start, std::size_t bytes);

/// If the process's address space is limited, makes new threads share one malloc arena. Each thread would otherwise
/// reserve 64 MiB of address space for its own.
void spare_address_space();

/// Makes malloc keep freed memory. Call it when a program starts. Each video segment's encoder frees what the next one
/// needs, and returning that to the system and faulting it in again costs a twentieth of a render's time.
void keep_freed_memory();

/// Hands back what `keep_freed_memory` has kept, before work that needs memory of other sizes.
void release_freed_memory();

}  // namespace mandelreel
