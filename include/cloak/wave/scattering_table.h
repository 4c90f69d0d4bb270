#pragma once

#include <cloak/wave/forward_problem.h>

namespace cloak
{
  struct SweepPoint
  {
    double frequency;
    double angle;
    double cross_section;
    double bare_cross_section;
    /// In the target; 0 where the goal has none.
    double q;
    double bare_q;
    /// That of route_mismatch(), for the first source.
    double mismatch;
    double absorption = 0;
    /// The far field back towards the source.
    Complex echo = 0;
    Complex bare_echo = 0;
    /// That of harmonic_share(), for the last one.
    double last_harmonic = 0;
  };

  /// Solves the scattering with and without the material m, for some frequencies at a time.
  class SweepSolver
  {
  public:
    /// `source_angles` label the sources.
    SweepSolver(const Discretization &discretization, const Ranks &all_ranks, Physics wave_physics,
                const SolvePlan &solve_plan, std::optional<Vector> m,
                std::vector<Source> all_sources, std::vector<double> source_angles);

    /// By frequency and then by source. The groups share out the frequencies, so there should be as
    /// many of them as there are groups.
    std::vector<SweepPoint> solve(const std::vector<double> &frequencies);

  private:
    const Discretization &space;
    const Ranks &ranks;
    Physics physics;
    SolvePlan plan;
    std::optional<Vector> material;
    std::vector<Source> sources;
    std::vector<double> angles;
    std::shared_ptr<const SparseMatrix> observation;
    SolverSlots slots;
  };
} // namespace cloak
