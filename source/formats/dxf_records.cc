#include "dxf_records.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>

namespace cloak
{
  std::string_view DxfRecord::text_of(const int code) const
  {
    for (const auto &[own_code, value] : groups)
      if (own_code == code)
        return value;
    return {};
  }

  double DxfRecord::number(const int code, const double usual) const
  {
    return parse_number(text_of(code), true).value_or(usual);
  }

  int DxfRecord::count_of(const int code) const
  {
    return static_cast<int>(std::count_if(groups.begin(), groups.end(),
                                          [&](const auto &group) { return group.first == code; }));
  }

  Point DxfRecord::point(const int code) const
  {
    return {number(code), number(code + 10), number(code + 20)};
  }

  bool DxfRecord::has_flag(const int bit) const
  {
    return std::fmod(std::floor(number(70) / bit), 2) == 1;
  }

  std::vector<DxfRecord> DxfRecord::cut_at(const int code) const
  {
    std::vector<DxfRecord> pieces;
    for (const auto &group : groups)
    {
      if (group.first == code)
        pieces.emplace_back();
      if (!pieces.empty())
        pieces.back().groups.push_back(group);
    }
    return pieces;
  }

  std::vector<DxfRecord> split_dxf(const std::string &content, const std::string &path)
  {
    const std::vector<std::string_view> lines = split(content, '\n');
    const auto refuse = [&](const int i, const char *reason)
    {
      return InputError(text(path, ", line ", i + 1, ": ", excerpt(lines[i]), reason,
                             " Export the DXF drawing again."));
    };
    std::vector<DxfRecord> records;
    std::string section;
    for (int i = 0; i + 1 < count(lines); i += 2)
    {
      while (i + 2 < count(lines) && lines[i].empty())
        ++i;
      const double code = parse_number(lines[i]).value_or(0.5);
      if (code != std::floor(code) || std::abs(code) > 9999)
        throw refuse(i, " stands where a group code should.");
      const std::string_view value = lines[i + 1];
      if (code == 0 && folded(value) == "eof")
        return records;
      if (code == 0)
        records.push_back({folded(value), section, i + 2, {}});
      else if (code != 999 && !records.empty())
        records.back().groups.emplace_back(static_cast<int>(code), value);
      if (code == 2 && !records.empty() && records.back().type == "section" &&
          records.back().groups.size() == 1)
        records.back().section = section = folded(value);
      const bool is_numeric = (code >= 10 && code < 100) || (code >= 210 && code < 240);
      if (is_numeric && (section == "entities" || section == "blocks") &&
          !parse_number(value, true))
        throw refuse(i + 1, " is not a number.");
    }
    // Some programs leave out the last mark.
    if (records.empty() || records.back().type != "endsec" || section != "entities")
      throw InputError(
        path + ": the DXF drawing is cut short: it does not end with EOF. Export it again.");
    return records;
  }
} // namespace cloak
