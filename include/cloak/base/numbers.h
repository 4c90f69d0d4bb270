#pragma once

#include <cloak/base/point.h>

#include <optional>
#include <string>
#include <string_view>

namespace cloak
{
  /// Parses text that is exactly one finite number in C or Fortran form, or else returns nothing.
  std::optional<double> parse_number(std::string_view text, bool decimal_comma = false);

  /// Parses such a number, or a finite quotient of two, as in 2/3.
  std::optional<double> parse_fraction(std::string_view text);
  /// Returns the shortest text that reads back as the same number.
  std::string exact_text(double value);

  /// Formats a number with the given count of significant digits.
  std::string rounded_text(double value, int digits = 4);

  /// Formats a point as its coordinates in parentheses.
  std::string point_text(const Point &point, int dimension);
} // namespace cloak
