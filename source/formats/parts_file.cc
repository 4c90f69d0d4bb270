#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/parts_file.h>
#include <cloak/formats/table_reader.h>
#include <cloak/formats/text_file.h>
#include <cloak/formats/units.h>

namespace cloak
{
  namespace
  {
    void check_columns(const TableReader &table)
    {
      if (!table.has("part"))
        throw InputError(
          table.place() + ": the header needs the columns part,loop,x,y." +
          (table.has("tau")
             ? " A design.csv is too coarse for solid parts: give the parts.csv beside it."
             : ""));
      for (const auto &[name, index] : table.names())
        if (!name.empty() && name != "part" && name != "loop" && name != "x" && name != "y" &&
            (name.find("loop") != std::string::npos || name.find("hole") != std::string::npos ||
             name == "bulge" || name == "radius" || name == "r"))
          throw InputError(text(table.place(), ": the column ", excerpt(name),
                                " would be left out. Give each part as the corners of polygons, in "
                                "the columns part,loop,x,y."));
    }

    /// Returns the factors for x and y, which are 1 unless the header states a unit.
    Point coordinate_factors(const TableReader &table, const LengthUnit &unit,
                             const std::string &subject, Findings &findings)
    {
      const auto of_x = length_unit_named(table.unit("x"));
      const auto of_y = length_unit_named(table.unit("y"));
      if (!of_x && !of_y)
        return {1, 1};
      const LengthUnit first = of_x.value_or(of_y.value_or(LengthUnit()));
      const double factor = length_conversion(first, unit, subject, findings);
      return {factor, factor * of_y.value_or(first).metres / first.metres};
    }

    GivenPart oriented(const std::string &place, std::map<double, Polygon> &loops)
    {
      if (loops.begin()->first != 0)
        throw InputError(place + " has no loop 0, which is a part's outer edge.");
      GivenPart part{place, {}};
      for (auto &[number, loop] : loops)
      {
        loop.erase(std::unique(loop.begin(), loop.end()), loop.end());
        if (loop.size() > 1 && loop.back() == loop.front())
          loop.pop_back();
        if (loop.size() < 3)
          throw InputError(text(place, " has fewer than 3 corners in its loop ", number, "."));
        if ((signed_area(loop) > 0) != (number == 0))
          std::reverse(loop.begin() + 1, loop.end());
        part.loops.push_back(std::move(loop));
      }
      return part;
    }
  } // namespace

  std::vector<GivenPart> parse_parts(const std::string &content, const std::string &path,
                                     const LengthUnit &unit, Findings &findings)
  {
    constexpr int most_corners = 200000;
    TableReader table(content, path, "part,loop,x,y");
    check_columns(table);
    const Point factors = coordinate_factors(table, unit, "Parts " + path, findings);
    std::map<std::string, int> numbers;
    std::vector<std::pair<std::string, std::map<double, Polygon>>> rows;
    const Polygon *previous = nullptr;
    for (int n_corners = 1; table.next_row(); ++n_corners)
    {
      if (n_corners > most_corners)
        throw InputError(
          text(table.place(), ": this is past the limit of ", most_corners, " corners."));
      const std::string name = table.cell("part");
      const double number = table.has("loop") ? table.number("loop") : 0;
      const Point corner(factors[0] * table.number("x"), factors[1] * table.number("y"));
      if (name.empty() || name[0] == '#' || number < 0 || number != std::floor(number))
        throw InputError(
          table.place() +
          ": each row needs its part's number or name, and a loop of 0, 1, 2 and so on.");
      if (!(norm(corner) < 1e15) || (table.has("z") && table.number("z") != 0))
        throw InputError(table.place() + ": this corner is too far away, or off the plane z = 0.");

      const auto as_number = parse_number(name, true);
      const auto [entry, is_new] =
        numbers.emplace(as_number ? exact_text(*as_number) : folded(name), count(rows));
      if (is_new)
        rows.push_back({table.place() + ": part " + excerpt(name), {}});
      Polygon &loop = rows[entry->second].second[number];
      if (!loop.empty() && &loop != previous)
        throw InputError(text(table.place(), ": loop ", number, " of part ", excerpt(name),
                              " began earlier, with other rows since. Keep a loop's rows together, "
                              "and give each part a number of its own."));
      loop.push_back(corner);
      previous = &loop;
    }

    std::vector<GivenPart> parts;
    parts.reserve(rows.size());
    for (auto &[place, loops] : rows)
      parts.push_back(oriented(place, loops));
    return parts;
  }

  std::vector<GivenPart> read_parts_file(const std::string &path, const LengthUnit &unit,
                                         Findings &findings)
  {
    const std::string bytes = read_input_file(path, "parts file", std::size_t(64) << 20U,
                                              "Give a table in plain text (CSV) instead, with the "
                                              "columns part, loop, x and y; or a DXF drawing.");
    return parse_parts(decode_text(bytes, path), path, unit, findings);
  }
} // namespace cloak
