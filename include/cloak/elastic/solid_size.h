#pragma once

#include <cmath>

namespace cloak
{
  /// How large the equations of the elastic solids are at one frequency.
  struct SolidSize
  {
    /// Returns the entries of all cell matrices, beside a fluid whose elements have this degree.
    double entries(const int fluid_degree) const
    {
      return cells * std::pow(components * std::pow(fluid_degree + extra_degree + 1, 2), 2);
    }

    static constexpr int most_unknowns = 1000000;

    /// Whether the solids would have more than `most_unknowns`. `cells` is then too low.
    bool is_beyond_limit = false;
    int cells = 0;
    /// The solids' elements have so many degrees more than the fluid's.
    int extra_degree = 0;
    int components = 2;
  };
} // namespace cloak
