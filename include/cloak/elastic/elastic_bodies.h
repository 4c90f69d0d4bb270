#pragma once

#include <cloak/base/sparse.h>
#include <cloak/elastic/solid_size.h>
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
    /// Only harmonics above 0 move the solid around the axis.
    int n_components() const { return has_higher_harmonics ? 3 : 2; }

    /// The entry of a solid's region has its constants, relative to the host's.
    std::vector<Fluid> materials;
    /// A solid is clamped to the walls with these boundary ids, and free at all others. If the
    /// ground is one of them, the solid slides on it.
    std::set<int> rigid_walls;
    double wavenumber;
    bool has_higher_harmonics;
  };

  class SolidSystem;

  /// The solids' displacement d at one frequency and harmonic, as unknowns that border the fluid's
  /// wetted nodes. It solves (K - k²M) d + kCw = 0 for the total pressure w. Its unit is the
  /// amplitude by which a plane wave of unit pressure moves the host.
  class SolidResponse : public FurtherUnknowns
  {
  public:
    SolidResponse(std::shared_ptr<SolidSystem> on_mesh, double host_wavenumber, int order);

    SparseMatrix matrix() const override;
    Triplets coupling() const override;
    MultiVector eliminated_product(const MultiVector &pressures) const override;

    /// Returns d for each column of pressures, with a row for x and one for y at each point of the
    /// lattice, which is that of ElasticBodies.
    MultiVector displacements(const CellLattice &lattice, const MultiVector &pressures) const;

  private:
    bool is_at_dry_resonance() const;

    std::shared_ptr<SolidSystem> system;
    double wavenumber;
    int harmonic;
  };

  /// The elastic solids of a mesh. They have a mesh of their own, which is refined for each
  /// frequency's shear and bending waves. Nothing here communicates.
  class ElasticBodies
  {
  public:
    /// The fluid's elements and the longest edge of its mesh set the least that the solid gets, so
    /// that a finer model of the fluid is a finer one of the solid too.
    ElasticBodies(CoarseMesh solid_cells, WettedSurface of_fluid, double longest_fluid_edge);

    /// Returns the size that response() would have, without assembling, beside a fluid's mesh
    /// with this longest edge.
    SolidSize size(const SolidState &state, double fluid_edge) const;

    std::shared_ptr<const SolidResponse> response(const SolidState &state, int harmonic);

    /// Returns the points at which the displacement is shown.
    CellLattice lattice() const;

  private:
    /// Returns the longest edge that resolves each material's waves.
    std::map<int, double> cell_sizes(const SolidState &state, double fluid_edge) const;

    CoarseMesh cells;
    WettedSurface fluid;
    double longest_edge;
    int degree;
    /// For each material, twice its area over its outline's length. For a wall that is its
    /// thickness.
    std::map<int, double> widths;
    /// The next frequency mostly has the same mesh.
    std::shared_ptr<SolidSystem> last_system;
  };
} // namespace cloak
