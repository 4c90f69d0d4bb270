#pragma once

#include <cloak/mesh/coarse_mesh.h>

namespace cloak
{
  /// The derivative s of the PML's complex coordinate along an axis. At the relative depth ξ its
  /// imaginary part has grown to D ξ³ e^(β(ξ - 1)), with the D that gives the wanted reflection.
  /// β is 0 unless the wave is far longer than the domain: then the near field must be followed
  /// over many scales, and each gets its share of the layer.
  inline Complex pml_stretch(const Domain &domain, const int axis, const double x,
                             const double wavenumber, const double reflection)
  {
    const bool is_below = x < domain.undamped.lower[axis];
    if (!is_below && x <= domain.undamped.upper[axis])
      return 1;
    const double start = (is_below ? domain.undamped.lower : domain.undamped.upper)[axis];
    const double thickness = (is_below ? domain.outer.lower : domain.outer.upper)[axis] - start;
    const double depth = (x - start) / thickness;
    const double reach = -std::log(reflection) / (2 * wavenumber);
    const double beta = std::max(0., std::log(reach / (4 * domain.half_width())));
    return {1, reach / std::abs(thickness) * depth * depth * (3 + beta * depth) *
                 std::exp(beta * (depth - 1))};
  }
} // namespace cloak
