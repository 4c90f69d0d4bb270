// Private to this folder, which keeps deal.II's heavy headers from all others.
#pragma once

#include <cloak/mesh/cell_lattice.h>

#include <deal.II/grid/tria.h>

namespace cloak
{
  /// The mesh of the solids. It is small, and so lies on one rank.
  class SolidMesh
  {
  public:
    using Cell = dealii::Triangulation<2>::cell_iterator;

    explicit SolidMesh(const CoarseMesh &coarse);

    /// Halves the cells along each direction in which they are longer than their material's size.
    /// So a thin wall gains cells only along its length. No node hangs. Returns false as soon as
    /// there are too many cells.
    bool refine(const std::map<int, double> &sizes,
                int most_cells = std::numeric_limits<int>::max());

    /// Returns the active cell that holds a point of a coarse cell, and changes the point's
    /// coordinates to that cell's.
    Cell descend(int coarse_cell, dealii::Point<2> &reference) const;

    /// Returns a lattice on the coarse cells.
    CellLattice lattice(int intervals) const;

    dealii::Triangulation<2> cells;
  };

  inline int material_of(const SolidMesh::Cell &cell)
  {
    return fluid_of(static_cast<Region>(cell->material_id()));
  }
} // namespace cloak
