#include <cloak/driver/sweep_plan.h>

namespace cloak
{
  template <int dim>
  SweepPlan SweepPlanner::plan(const Grid<dim> &grid, const int degree,
                               const double bytes_in_use) const
  {
    // The cloak's cells need a margin for a slow material.
    double longest = 0;
    for (const OwnedCell &cell : grid.cells())
      longest = std::max(longest, cell.longest_edge *
                                    (cell.region == Region::cloak && !geometry.is_bare ? 4. / 3
                                     : fluid_of(cell.region) < 0
                                       ? 1
                                       : geometry.fluids[fluid_of(cell.region)].slowness()));
    longest =
      grid.group().max(longest) / (geometry.shape == Shape::ball ? 1.01 : longest_over_typical);
    return plan(grid.count_cells(), longest, degree, grid.group().size(), bytes_in_use);
  }

  SweepPlan SweepPlanner::plan(const CellCounts &cells, double cell_size, const int degree,
                               const int ranks_per_group, const double bytes_in_use) const
  {
    const int dim = geometry.dimension;
    // Large curved cells follow rules of their own, so they are taken to suit at least the waves
    // that they were made for.
    const bool has_large_cells =
      dim == 3 && cells.is_tight && (degree > 3 || geometry.shape == Shape::surface);
    if (has_large_cells)
      cell_size =
        std::min(cell_size, (1 - 1e-9) * mesh_wavelength / host_cells_needed(dim, degree));
    const int least_degree = is_precise ? 4 : degree;
    SweepPlan sweep{least_degree, 0, {}};
    const auto resolves = [&]
    {
      return std::ldexp(wavelength / cell_size, sweep.refinements) >=
             (is_precise ? 0.8 * precise_cells_needed(sweep.degree)
                         : host_cells_needed(dim, sweep.degree));
    };
    // A bare body's own mesh was made for the sweep.
    const bool is_made_for_it = geometry.is_bare && geometry.shape != Shape::mesh;
    while (!is_made_for_it && !resolves())
      if (sweep.degree < (has_large_cells ? highest_degree : 4))
        ++sweep.degree;
      else
        sweep = {std::max(least_degree, 2), sweep.refinements + 1, {}};
    const double growth = std::ldexp(1, dim * sweep.refinements);
    sweep.resources =
      memory.plan_forward_solves(cells.times(growth), sweep.degree, ranks_per_group, bytes_in_use);
    return sweep;
  }

  template SweepPlan SweepPlanner::plan(const Grid<2> &, int, double) const;
  template SweepPlan SweepPlanner::plan(const Grid<3> &, int, double) const;
} // namespace cloak
