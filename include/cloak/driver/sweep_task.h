#pragma once

#include <cloak/driver/model.h>
#include <cloak/output/log.h>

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

  /// Those of the Sweep subsection, or else the design's.
  const std::vector<double> &sweep_frequencies(const Parameters &parameters);

  /// For a mesh whose largest cells have that typical size in the host, and which need not exist
  /// yet.
  SweepPlan plan_sweep(const CellCounts &cells, double cell_size, int degree, int ranks_per_group,
                       const Parameters &parameters, const ResourcePlanner &planner,
                       double bytes_in_use);

  template <int dim>
  SweepPlan plan_sweep(const Grid<dim> &grid, int degree, const Parameters &parameters,
                       const ResourcePlanner &planner, double bytes_in_use);

  /// A material, or with none the host's, on the mesh and at the degree that a plan gives it.
  template <int dim>
  class SweptDesign
  {
  public:
    SweptDesign(const Grid<dim> &grid, const Model &model, const SweepPlan &plan,
                const std::optional<Vector> &tau);

    /// As for SweepSolver.
    std::vector<SweepPoint> solve(const std::vector<double> &frequencies)
    {
      return solver->solve(frequencies);
    }

    std::int64_t real_unknowns() const { return 2 * space->layout()->count_unknowns(); }

  private:
    std::optional<Grid<dim>> finer;
    std::unique_ptr<Discretization> space;
    std::optional<SweepSolver> solver;
  };

  /// The few frequencies at which a sweep is most likely to be wrong: its highest, that of its
  /// strongest scattering, and that where it bends most sharply, as at a resonance.
  std::vector<double> doubtful_frequencies(const std::vector<SweepPoint> &sweep);
} // namespace cloak
