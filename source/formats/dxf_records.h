#pragma once

#include <cloak/base/point.h>

#include <string>
#include <string_view>
#include <vector>

namespace cloak
{
  /// The groups from one code 0 to the next. They look into the file's text.
  struct DxfRecord
  {
    /// The first value with that code, or nothing.
    std::string_view text_of(int code) const;
    double number(int code, double usual = 0) const;
    int count_of(int code) const;
    /// The point whose x has this code. Its y and z have the codes 10 and 20 higher.
    Point point(int code) const;
    /// Whether this bit of group 70 is set.
    bool has_flag(int bit) const;
    /// A record for each run of groups that starts with this code, such as a polyline's vertices.
    std::vector<DxfRecord> cut_at(int code) const;

    /// In lower case, like the section's name.
    std::string type;
    std::string section;
    int line = 0;
    std::vector<std::pair<int, std::string_view>> groups;
  };

  /// Refuses a file that is cut short or out of step, and a number that is none.
  std::vector<DxfRecord> split_dxf(const std::string &content, const std::string &path);
} // namespace cloak
