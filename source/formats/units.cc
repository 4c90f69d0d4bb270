#include <cloak/base/errors.h>
#include <cloak/base/text.h>
#include <cloak/formats/units.h>

#include <algorithm>
#include <array>
#include <vector>

namespace cloak
{
  namespace
  {
    bool is_unit(const std::string_view word)
    {
      const std::array others{"hz", "khz", "mhz", "db", "dba"};
      return length_unit_named(word) ||
             std::count(others.begin(), others.end(), plain_unit(word)) > 0;
    }
  } // namespace

  std::string plain_unit(const std::string_view symbol)
  {
    std::string plain = folded(symbol);
    for (const auto &[from, to] : {std::pair("³", "3"),
                                   {"⁻", "-"},
                                   {"¹", "1"},
                                   {"µ", "u"},
                                   {"μ", "u"},
                                   {"^", ""},
                                   {"**", ""},
                                   {"·", ""},
                                   {"*", ""},
                                   {" ", ""}})
      replace_all(plain, from, to);
    return plain;
  }

  std::optional<LengthUnit> length_unit_named(const std::string_view name)
  {
    static const std::vector<std::pair<LengthUnit, std::vector<std::string>>> units{
      {{"m", 1}, {"m", "metre", "meter"}},
      {{"dm", 0.1}, {"dm"}},
      {{"cm", 1e-2}, {"cm", "centimetre", "centimeter"}},
      {{"mm", 1e-3}, {"mm", "millimetre", "millimeter"}},
      {{"µm", 1e-6}, {"um", "micron", "micrometre", "micrometer"}},
      {{"nm", 1e-9}, {"nm"}},
      {{"km", 1e3}, {"km"}},
      {{"in", 0.0254}, {"in", "inch", "inches"}},
      {{"mil", 2.54e-5}, {"mil", "thou"}},
      {{"ft", 0.3048}, {"ft", "foot", "feet"}},
      {{"yd", 0.9144}, {"yd", "yard"}}};
    const std::string plain = plain_unit(name);
    for (const auto &[unit, spellings] : units)
      for (const std::string &spelling : spellings)
        if (plain == spelling || (spelling.size() > 3 && plain == spelling + "s"))
          return unit;
    return {};
  }

  std::string_view title_without_unit(const std::string_view title)
  {
    if (const std::size_t mark = title.find_first_of("([/"); mark != std::string_view::npos)
      return trimmed(title.substr(0, mark));
    const std::size_t last_word = title.find_last_of("_ ");
    if (last_word == std::string_view::npos || !is_unit(title.substr(last_word + 1)))
      return title;
    std::string_view rest = title.substr(0, last_word);
    if (rest.size() > 3 && folded(rest.substr(rest.size() - 2)) == "in" &&
        (rest[rest.size() - 3] == ' ' || rest[rest.size() - 3] == '_'))
      rest.remove_suffix(3);
    return rest;
  }

  std::string unit_in_title(const std::string_view title)
  {
    const std::size_t mark = title.find_first_of("([/");
    if (mark == std::string_view::npos)
      return std::string(title_without_unit(title).size() == title.size()
                           ? ""
                           : title.substr(title.find_last_of("_ ") + 1));
    std::string unit(title.substr(mark + 1));
    unit.erase(std::remove_if(unit.begin(), unit.end(),
                              [](const char c)
                              { return c == '(' || c == ')' || c == '[' || c == ']'; }),
               unit.end());
    return std::string(trimmed(unit));
  }

  double length_conversion(const LengthUnit &stated, const LengthUnit &of_problem,
                           const std::string &subject, Findings &findings)
  {
    const auto spelled = [](const LengthUnit &unit)
    { return unit.name == "in" ? "inches" : unit.name; };
    const std::string start = subject + ": in " + spelled(stated);
    if (!of_problem.name.empty())
    {
      findings.notes.push_back(start + (stated.metres == of_problem.metres
                                          ? ""
                                          : ", converted to " + spelled(of_problem)));
      return stated.metres / of_problem.metres;
    }
    if (findings.unit_of_files.name.empty())
      findings.unit_of_files = stated;
    const LengthUnit &first = findings.unit_of_files;
    if (first.metres == stated.metres)
      findings.notes.push_back(start + ", and taken as it is, since Geometry/Length unit is blank");
    else
      findings.warnings.push_back(
        text(start, ", but an earlier file is in ", spelled(first),
             ". The units differ, so it is converted to ", spelled(first),
             ". Set Geometry/Length unit to the unit of the other settings."));
    return stated.metres / first.metres;
  }
} // namespace cloak
