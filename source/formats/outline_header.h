#pragma once

#include <cloak/base/length_unit.h>

#include <array>
#include <string>
#include <vector>

namespace cloak
{
  /// The columns of a list of points. Without a header x and y come first, and only a 0 may follow.
  struct OutlineColumns
  {
    /// Takes in a line of words above the points: the columns' titles, their units, or a title.
    /// `place` starts the message if it names coordinates that are not Cartesian.
    void read(const std::vector<std::string> &cells, bool is_profile, const std::string &place);

    int x = 0;
    int y = 1;
    int z = -1;
    /// The column of a body's name or number.
    int body = -1;
    /// How many columns the header has.
    int named = 0;
    /// This is set if the header calls y a radius or a diameter.
    bool is_radial = false;
    double y_factor = 1;
    /// These are the units of x and y.
    std::array<LengthUnit, 2> units;
  };
} // namespace cloak
