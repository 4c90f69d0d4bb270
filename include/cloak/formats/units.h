// Units as files state them.
#pragma once

#include <cloak/formats/findings.h>

#include <optional>
#include <string>
#include <string_view>

namespace cloak
{
  /// The unit of length with this symbol or name, in any letter case.
  std::optional<LengthUnit> length_unit_named(std::string_view name);

  /// The unit in a column's title, as in "x (mm)", "x [mm]", "x / mm" or "x_mm". It is blank if
  /// there is none.
  std::string unit_in_title(std::string_view title);

  /// The same title without its unit.
  std::string_view title_without_unit(std::string_view title);

  /// A unit's symbol for comparison, so that "kg / m³" and "KG/M^3" both give "kg/m3".
  std::string plain_unit(std::string_view symbol);

  /// The factor that takes a file's lengths into the problem's unit. If the problem has none, the
  /// first file that states a unit sets it for the others. `subject` starts the note.
  double length_conversion(const LengthUnit &stated, const LengthUnit &of_problem,
                           const std::string &subject, Findings &findings);
} // namespace cloak
