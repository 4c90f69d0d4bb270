#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cloak
{
  /// The separator of a row of a table: a semicolon, bar, tab or comma, or a space for any white
  /// space.
  char find_separator(std::string_view row);

  /// The cells of a row without quotes or padding. Empty cells at the end are left out.
  std::vector<std::string> split_cells(std::string_view row, char separator);

  /// Where white space parts the titles of a header, "x (mm)" has become two cells. This joins
  /// them.
  std::vector<std::string> with_units_attached(const std::vector<std::string> &titles);

  /// Whether a row starts with an error such as #DIV/0!, which would pass for a comment.
  bool starts_with_spreadsheet_error(std::string_view row);

  /// A column's name for comparison: lower case, with underscores, and without a unit or a comment
  /// sign.
  std::string column_name(std::string_view cell);
} // namespace cloak
