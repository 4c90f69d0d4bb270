#pragma once

#include <cloak/wave/forward_problem.h>

namespace cloak
{
  /// The results for one frequency and one source, with the cloak and for the bare obstacle.
  struct SweepPoint
  {
    double frequency;
    double angle;
    double cross_section;
    double bare_cross_section;
    double q;
    double bare_q;
    /// This is route_mismatch() for the first source, and 0 for the others.
    double mismatch;
    double absorption = 0;
    /// The far field back towards the source.
    Complex echo = 0;
    Complex bare_echo = 0;
    /// This is harmonic_share() for the source's last harmonic.
    double last_harmonic = 0;
    /// The total pressure at each receiver: with the design, with the obstacle alone, and with
    /// neither.
    ComplexVector pressures = {};
    ComplexVector bare_pressures = {};
    ComplexVector free_pressures = {};
    /// The first source's row has these random sums over all sources' fields, in and next to what
    /// scatters. They show a resonance from afar. A row that is interpolated has none.
    ComplexVector probes = {};
    ComplexVector bare_probes = {};
  };

  /// Returns the distance that a source's wave has come at the centre of the box.
  inline double path_to_centre(const Source &source, const Domain &domain)
  {
    return source.position ? norm(domain.centre() - *source.position)
                           : dot(source.direction, domain.centre());
  }

  /// Solves the scattering with and without the material m, for some frequencies at a time.
  class SweepSolver
  {
  public:
    /// `source_angles` label the sources.
    SweepSolver(const Discretization &discretization, const Ranks &all_ranks, Physics wave_physics,
                const SolvePlan &solve_plan, std::optional<Vector> m,
                std::vector<Source> all_sources, std::vector<double> source_angles);

    /// Returns the results by frequency and then by source. Collective on all ranks. The groups
    /// share out the frequencies, so there should be as many of them as there are groups.
    std::vector<SweepPoint> solve(const std::vector<double> &frequencies);

    static constexpr int n_probes = 64;

  private:
    struct Sums;
    /// Adds this rank's part, for some of the sources.
    void add_probes(const ForwardProblem &forward, const MultiVector &scattered, int first_source,
                    MultiVector &probes) const;
    /// Adds what the system gives at its material. Only the first source's routes are compared.
    void add_harmonic(WaveSystem &system, bool compares_routes, Sums &sums) const;

    const Discretization &space;
    const Ranks &ranks;
    Physics physics;
    SolvePlan plan;
    std::optional<Vector> material;
    std::vector<Source> sources;
    std::vector<double> angles;
    std::shared_ptr<const SparseMatrix> observation;
    /// The cells in which the probes sample the field.
    std::vector<int> probed_cells;
    SolverSlots slots;
  };
} // namespace cloak
