#pragma once

#include <cloak/elastic/wetted_surface.h>
#include <cloak/geometry/geometry_settings.h>
#include <cloak/mesh/cell_lattice.h>

#include <memory>
#include <set>

namespace cloak
{
  /// What the solids are made of and what holds them, for the harmonics of one frequency.
  struct SolidState
  {
    /// The entry of a solid's region has its constants, relative to the host's.
    std::vector<Fluid> materials;
    /// A solid is clamped to the walls with these boundary ids, and free at all others. If the
    /// ground is one of them, the solid slides on it.
    std::set<int> rigid_walls;
    double wavenumber;
    /// Only harmonics above 0 move the solid around the axis.
    bool has_higher_harmonics;
  };

  class SolidSystem;

  /// The elastic solids of a mesh, as the fluid feels them. They have a mesh of their own, which is
  /// refined for each frequency's shear and bending waves. Nothing here communicates.
  class ElasticBodies
  {
  public:
    /// The fluid's elements and the longest edge of its mesh set the least that the solid gets, so
    /// that a finer model of the fluid is a finer one of the solid too.
    ElasticBodies(CoarseMesh solid_cells, WettedSurface of_fluid, double longest_fluid_edge);
    ~ElasticBodies();

    /// Returns the matrix on the fluid's wetted nodes that is left when the displacement is
    /// eliminated: -k² Cᵀ(K - k²M)⁻¹C.
    MultiVector wall_matrix(const SolidState &state, int harmonic);

    /// Returns the displacement for each column of total pressures at the wetted nodes. Each point
    /// of lattice() has a row for x and one for y. The unit is the amplitude by which a plane wave
    /// of unit pressure moves the host.
    MultiVector displacements(const SolidState &state, int harmonic, const MultiVector &pressures);

    CellLattice lattice() const;

  private:
    /// Returns the system on a mesh that suits the state, and keeps it for the next frequency.
    SolidSystem &system_for(const SolidState &state);
    /// Returns the wall's matrix, and the wavenumber for which the system is left factorized.
    std::pair<MultiVector, double> eliminated(const SolidState &state, int harmonic);

    CoarseMesh cells;
    WettedSurface fluid;
    double longest_edge;
    /// For each material, twice its area over its outline's length. For a wall that is its
    /// thickness.
    std::map<int, double> widths;
    std::unique_ptr<SolidSystem> system;
  };
} // namespace cloak
