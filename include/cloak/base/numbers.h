#pragma once

#include <cloak/base/point.h>

#include <optional>
#include <string>
#include <string_view>

namespace cloak
{
  /// A finite number that fills the text, in C or Fortran form, and with a decimal comma if that is
  /// allowed.
  std::optional<double> parse_number(std::string_view text, bool decimal_comma = false);

  /// Such a number, or the finite quotient of two.
  std::optional<double> parse_fraction(std::string_view text);
  /// The shortest text that reads back as the same number.
  std::string exact_text(double value);

  /// A number to the given count of significant digits.
  std::string rounded_text(double value, int digits = 4);

  /// Coordinates in parentheses.
  std::string point_text(const Point &point, int dimension);
} // namespace cloak
