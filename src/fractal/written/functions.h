#pragma once

#include <string_view>

#include "fractal/written/graph.h"

namespace mandelreel {

/// A function of one argument, of those in `WrittenFormula::vocabulary`, in terms of a graph's operations.
Symbol called(std::string_view name, Symbol argument);

}  // namespace mandelreel
