// These functions read the units that input files state.
#pragma once

#include <cloak/formats/findings.h>

#include <optional>
#include <string>
#include <string_view>

namespace cloak
{
  /// Returns the unit of length with this symbol or name, in any letter case.
  std::optional<LengthUnit> length_unit_named(std::string_view name);

  /// Returns the unit in a column's title, as in "x (mm)", "x [mm]", "x / mm" or "x_mm", or an
  /// empty string if there is none.
  std::string unit_in_title(std::string_view title);

  std::string_view title_without_unit(std::string_view title);

  /// Normalizes a unit's symbol, so that "kg / m³" and "KG/M^3" both give "kg/m3".
  std::string plain_unit(std::string_view symbol);

  /// Returns the factor from a file's unit to the problem's, and adds a note that starts with
  /// `subject`. If the problem has no unit, the first file that states one sets it for the others.
  double length_conversion(const LengthUnit &stated, const LengthUnit &of_problem,
                           const std::string &subject, Findings &findings);
} // namespace cloak
