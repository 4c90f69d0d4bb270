#pragma once

#include <cloak/design/memory_plan.h>

namespace cloak
{
  /// How a sweep resolves its highest frequency. A higher degree comes first, since it is cheaper
  /// than smaller cells.
  struct SweepPlan
  {
    int degree = 0;
    int refinements = 0;
    ResourcePlan resources;
  };

  /// Plans sweeps on the meshes of one problem.
  struct SweepPlanner
  {
    /// Plans for a mesh that need not exist yet, whose largest cells have that typical size in the
    /// host.
    SweepPlan plan(const CellCounts &cells, double cell_size, int degree, int ranks_per_group,
                   double bytes_in_use) const;
    /// Collective on the grid's group.
    template <int dim>
    SweepPlan plan(const Grid<dim> &grid, int degree, double bytes_in_use) const;
    /// Returns the longest edge of the mesh that the sweep makes from this one. Collective on the
    /// grid's group.
    template <int dim>
    double longest_edge(const Grid<dim> &grid, const int degree) const
    {
      return std::ldexp(grid.longest_edge(), -plan(grid, degree, 0).refinements);
    }

    const MemoryPlanner &memory;
    const GeometrySettings &geometry;
    /// The sweep's shortest wavelength.
    double wavelength;
    /// This has the meaning of ResolutionRequest::is_precise.
    bool is_precise;
    /// The wavelength that the first mesh was made for.
    double mesh_wavelength;
  };
} // namespace cloak
