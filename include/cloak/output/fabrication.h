#pragma once

#include <cloak/mesh/cell_lattice.h>
#include <cloak/parallel/communicator.h>

#include <filesystem>

namespace cloak
{
  /// Writes the regions of the two materials in the input's units: materials.svg and materials.dxf
  /// in 2D, and material-1.stl and material-2.stl in 3D. Material 1 is that of the lower bound.
  /// Collective on the group. The lattice has the cloak's cells, with two intervals.
  void export_materials(const std::filesystem::path &directory, const CellLattice &cloak,
                        const Vector &tau, const std::array<double, 2> &bounds, double sound_speed,
                        const Communicator &group);
} // namespace cloak
