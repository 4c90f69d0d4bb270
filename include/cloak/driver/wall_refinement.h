#pragma once

#include <cloak/mesh/grid.h>
#include <cloak/wave/physics.h>

namespace cloak
{
  /// Refines the cells at walls where the field is known to be much finer than the wavelength: near
  /// a point source, and along a springy wall, which carries a slow surface wave. A higher degree
  /// may miss these as well, so the error estimate would not find them. Returns how often it
  /// refined. Collective on the grid's group.
  template <int dim>
  int refine_at_walls(Grid<dim> &grid, int degree, const Physics &physics,
                      const std::vector<Source> &sources, double wavelength);
} // namespace cloak
