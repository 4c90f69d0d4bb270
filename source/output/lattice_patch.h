// This is private to the writers of ParaView's files, since deal.II's header is heavy.
#pragma once

#include <cloak/mesh/cell_lattice.h>

#include <deal.II/base/data_out_base.h>

namespace cloak
{
  /// Returns cell c of a lattice as a curved patch. The first `n_fields` rows of its data are left
  /// for the caller to fill.
  template <int dim>
  dealii::DataOutBase::Patch<dim> lattice_patch(const CellLattice &lattice, const int c,
                                                const int n_fields, const unsigned int index)
  {
    const int n = lattice.intervals;
    dealii::DataOutBase::Patch<dim> patch;
    patch.reference_cell = dealii::ReferenceCells::get_hypercube<dim>();
    patch.patch_index = index;
    patch.n_subdivisions = n;
    patch.points_are_available = true;
    patch.data.reinit(n_fields + dim, lattice.points_per_cell());
    for (int d = 0; d < dim; ++d)
    {
      for (int v = 0; v < 1 << dim; ++v)
        patch.vertices[v][d] = lattice.at(c, v % 2 * n, v / 2 % 2 * n, v / 4 * n)[d];
      for (int i = 0; i < lattice.points_per_cell(); ++i)
        patch.data(n_fields + d, i) = static_cast<float>(lattice.cell(c)[i][d]);
    }
    return patch;
  }
} // namespace cloak
