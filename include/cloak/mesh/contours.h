#pragma once

#include <cloak/mesh/cell_lattice.h>
#include <cloak/geometry/polygons.h>

// The boundary of some cells of a lattice with two intervals.
namespace cloak
{
  /// In 2D, of all its cells. Outer boundaries run counter-clockwise, and holes clockwise.
  std::vector<Polygon> contours(const CellLattice &lattice);

  /// In 3D. Each face runs counter-clockwise from outside.
  std::vector<Polygon> surface(const CellLattice &lattice, const std::vector<int> &cells);
} // namespace cloak
