#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cloak
{
  /// Returns a row's separator: a semicolon, bar, tab or comma, or a space for any white space.
  char find_separator(std::string_view row);

  /// Returns the cells of a row without quotes or padding. Empty cells at the end are left out.
  std::vector<std::string> split_cells(std::string_view row, char separator);

  /// Joins titles such as "x (mm)" again, after a split at white space has made two cells of them.
  std::vector<std::string> with_units_attached(const std::vector<std::string> &titles);

  /// Returns whether a row starts with an error such as #DIV/0!, which would pass for a comment.
  bool starts_with_spreadsheet_error(std::string_view row);

  /// Normalizes a column's title: lower case, with underscores, and with no unit or comment sign.
  std::string column_name(std::string_view cell);
} // namespace cloak
