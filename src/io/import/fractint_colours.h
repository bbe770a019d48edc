#pragma once

#include "base/errors.h"
#include "io/import/fractint_commands.h"
#include "io/import/fractint_frm.h"
#include "io/import/location.h"

namespace mandelreel {

/// Parses the value of `colors=` into 256 colours. Throws `ValueError`.
std::vector<Srgb> parse_par_colours(std::string_view text);

/// Whether an entry's colours depend on more of an orbit than its count with a bailout of 4, so that only a written
/// formula can give them.
bool colours_need_written_formula(const EntryCommands& settings);

/// Gives a location the colours of an entry of a .par file, which stands at `place`. The location's formula must be
/// set. That formula's counts are `lead` more than Fractint's.
void read_par_colours(const EntryCommands& settings, const Place& place, int lead, FormulaLibrary& library,
                      Location& location);

}  // namespace mandelreel
