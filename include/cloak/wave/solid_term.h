// The elastic solids in the wave's operator.
#pragma once

#include <cloak/elastic/solid_size.h>
#include <cloak/wave/wave_set.h>

namespace cloak
{
  /// Returns how large the solids' equations are for that wave, beside a fluid's mesh with this
  /// longest edge. Collective on the group.
  SolidSize size_of_solids(const Discretization &space, const Physics &physics, double wavenumber,
                           int n_harmonics, double fluid_edge);

  /// How the solids move, with a column for each of the first waves. See
  /// SolidResponse for the rows and their unit.
  struct Displacements
  {
    CellLattice cells;
    MultiVector values;
    /// With axial symmetry, these are the axial and the radial part in the half-plane y < 0.
    MultiVector opposite;
  };

  /// Collective on all ranks. Only the root of each group gets the result, and it is empty if there
  /// are no solids.
  Displacements solid_displacements(WaveSet &waves, int n_waves);
} // namespace cloak
