#pragma once

#include <cloak/geometry/polygons.h>
#include <cloak/mesh/cell_lattice.h>

// These functions find the boundary of a set of cells. The lattice must have two intervals.
namespace cloak
{
  /// Returns the boundary of all cells in 2D. Outer loops run counter-clockwise, holes clockwise.
  std::vector<Polygon> contours(const CellLattice &lattice);

  /// Returns the boundary faces of the listed cells in 3D, counter-clockwise as seen from outside.
  std::vector<Polygon> surface(const CellLattice &lattice, const std::vector<int> &cells);
} // namespace cloak
