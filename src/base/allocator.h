#pragma once

namespace mandelreel {

/// For a program's start. Each piece's encoder frees what the next one needs, and handing that back
/// to the system and faulting it in again costs a twentieth of a render's time.
void keep_freed_memory();

}  // namespace mandelreel
