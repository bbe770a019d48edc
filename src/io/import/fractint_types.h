// Fractint's built-in escape-time types, as formulas in its own syntax.
#pragma once

#include "io/import/fractint_commands.h"

namespace mandelreel {

struct FractintType {
  std::string_view name;
  /// In Fractint's syntax, with no test of the bailout. `{}` stands for a part that the entry's settings decide.
  std::string_view statements;
  std::string_view parameters = "0";  ///< The default of `params`.
  std::string_view corners = "-2/2/-1.5/1.5";
  double bailout = 4;  ///< The default greatest |z|², or 0 if the statements end in a test of their own.
};

/// The entry's type. That of type formula has no statements. Throws `ValueError` for a type that cannot be drawn.
const FractintType& fractint_type(const EntryCommands& settings);

/// The whole formula of an entry of a built-in type. Throws `ValueError`.
std::string statements_of(const FractintType& type, const EntryCommands& settings);

/// How many more steps that formula takes than Fractint counts.
int uncounted_steps(const FractintType& type, const EntryCommands& settings);

}  // namespace mandelreel
