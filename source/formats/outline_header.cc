#include "outline_header.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/formats/table_row.h>
#include <cloak/formats/units.h>

#include <algorithm>

namespace cloak
{
  void OutlineColumns::read(const std::vector<std::string> &cells, const bool is_profile,
                            const std::string &place)
  {
    const auto unit_of = [](const std::string &cell)
    {
      return length_unit_named(cell).value_or(
        length_unit_named(unit_in_title(cell)).value_or(LengthUnit()));
    };
    const auto is_unit = [&](const int column)
    {
      return column < count(cells) &&
             (length_unit_named(cells[column]) ||
              (column_name(cells[column]).empty() && !unit_of(cells[column]).name.empty()));
    };
    if (is_unit(x) && is_unit(y))
    {
      units = {unit_of(cells[x]), unit_of(cells[y])};
      return;
    }

    const std::vector<std::string> titles = with_units_attached(cells);
    const auto column = [&](const std::initializer_list<const char *> names)
    {
      for (const char *name : names)
        for (int c = 0; c < count(titles); ++c)
          if (column_name(titles[c]) == name)
            return c;
      return -1;
    };
    OutlineColumns found;
    found.x = column({"x"});
    found.y = column({"y"});
    found.z = column({"z"});
    const int diameter = column({"diameter", "diam", "dia"});
    const int radius = column({"r", "radius", "rho"});
    if (found.x < 0 || found.y < 0)
    {
      if (radius >= 0 && count(titles) == 2 && column({"theta", "phi", "angle", "θ", "φ"}) >= 0)
        throw InputError(place + "these are polar coordinates. Give each point as x and y.");
      const int along = column({"z", "x", "y", "station", "position", "length", "distance"});
      if (is_profile && std::max(radius, diameter) >= 0 && (along >= 0 || count(titles) == 2))
      {
        found.y = radius >= 0 ? radius : diameter;
        found.x = along >= 0 ? along : 1 - found.y;
        found.z = -1;
        found.is_radial = true;
        found.y_factor = radius >= 0 ? 1 : 0.5;
      }
      else
      {
        if (named == 0 && count(titles) == 2 && !unit_of(titles[0]).name.empty() &&
            !unit_of(titles[1]).name.empty())
          units = {unit_of(titles[0]), unit_of(titles[1])};
        return;
      }
    }
    found.body = column(
      {"body", "part", "shape", "polygon", "contour", "element", "group", "body_id", "part_id"});
    found.named = count(titles);
    found.units = {unit_of(titles[found.x]), unit_of(titles[found.y])};
    *this = found;
  }
} // namespace cloak
