#pragma once

#include <cloak/base/point.h>

#include <string>
#include <string_view>
#include <vector>

namespace cloak
{
  /// The groups (pairs of code and value) from one code 0 to the next. The values are views into
  /// the file's text.
  struct DxfRecord
  {
    /// Returns the first value with that code, or an empty string.
    std::string_view text_of(int code) const;
    double number(int code, double usual = 0) const;
    int count_of(int code) const;
    /// Returns the point whose x has this code. Its y and z have the codes 10 and 20 higher.
    Point point(int code) const;
    /// Returns whether group 70 has the bit of this value set.
    bool has_flag(int bit) const;
    /// Returns a record for each run of groups that starts with this code, such as a vertex.
    std::vector<DxfRecord> cut_at(int code) const;

    /// The type and the section's name are in lower case.
    std::string type;
    std::string section;
    int line = 0;
    std::vector<std::pair<int, std::string_view>> groups;
  };

  /// Splits a file into records. Refuses one that is truncated, or has a bad code or number.
  std::vector<DxfRecord> split_dxf(const std::string &content, const std::string &path);
} // namespace cloak
