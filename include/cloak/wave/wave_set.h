#pragma once

#include <cloak/wave/frequency.h>

namespace cloak
{
  /// All waves on one mesh: every frequency with every source. A rank holds only its group's
  /// frequencies. Vectors by wave have n_waves() entries, by frequency and then by source. The
  /// constructor and all functions that solve are collective on all ranks.
  class WaveSet
  {
  public:
    /// Solves the bare problem. At most `frequencies_held` frequencies keep their factors at a
    /// time. With 0, their harmonics take turns too.
    WaveSet(const Discretization &space, const Ranks &all_ranks, const Physics &physics,
            const WaveSettings &wave_settings, const SolvePlan &plan, int frequencies_held);

    int n_sources() const { return count(settings.sources); }
    int n_waves() const { return n_sources() * count(settings.frequencies); }
    Vector of_frequency(const Vector &by_wave, const Frequency &frequency) const
    {
      return by_wave[std::slice(frequency.first_wave, n_sources(), 1)];
    }

    /// Sets m at the cloak's points, or nothing for the bare obstacle. Collective on the group.
    void set_material(const std::optional<Vector> &m);

    /// Gives each frequency its varied waves, unless it has them. They get the current material.
    void vary();
    Conditions nominal_conditions() const
    {
      return {frequencies[0].system().physics.exterior, settings.sources};
    }
    /// Returns a frequency under other conditions, with the host's material in the cloak. The space
    /// may be another one, whose matrix Goal::assemble() has given. Collective on the group.
    Frequency under(const Conditions &conditions, const Frequency &frequency,
                    const Discretization &space,
                    const std::shared_ptr<const SparseMatrix> &observation,
                    SolverSlots &slots) const;
    /// Returns a frequency under other conditions on this set's own space.
    Frequency under(const Conditions &conditions, const Frequency &frequency,
                    SolverSlots &slots) const
    {
      return under(conditions, frequency, discretization,
                   frequency.system().whole_observation.matrix, slots);
    }

    /// Returns whether set_tolerance() has any effect.
    bool has_free_tolerance() const
    {
      return discretization.is_matrix_free() && !frequencies[0].system().plan.solver.tolerance;
    }
    /// Sets WaveSystem::tolerance. The present solutions stay, unless they are forgotten.
    void set_tolerance(std::optional<double> tolerance);
    void forget_solutions();

    /// Gives the memory of the factors back to the system. The next solves make them again.
    void release_solvers();
    const std::optional<Vector> &material() const { return current; }
    /// These return a vector by wave, at the current material. Collective on all ranks.
    Vector of_all_waves(const std::function<Vector(Frequency &)> &of_sources);
    Vector q() { return of_all_waves(std::mem_fn(&Frequency::q)); }
    Vector absorption() { return of_all_waves(std::mem_fn(&Frequency::absorption)); }

    /// Returns the total pressure, with a row for each receiver and a column for each wave.
    MultiVector pressures();

    const Vector &bare_q() const { return bare[0]; }
    const Vector &bare_cross_section() const { return bare[1]; }

    /// Completes a table in which each group has filled only its own frequencies' part, and left
    /// the rest zero. Collective on `across_groups`.
    template <typename Table>
    Table share(Table table) const
    {
      if (!ranks.leads_its_frequencies())
        table *= 0.;
      return ranks.across_groups.sum(std::move(table));
    }

    /// Finds the modes with which gauss_newton_factor() returns at most `rank` columns. It resets
    /// the cloak to the host's material. Returns whether `wanted_rank` would give the same factor.
    bool find_outgoing_modes(int rank, int wanted_rank, std::uint64_t seed);

    /// Returns U with the design's rows, where UUᵀ is the Gauss-Newton Hessian of Σ weight Q.
    Matrix gauss_newton_factor(const Vector &weights);

    /// Applies the Hessian of Σ weight Q to a direction with the design's rows.
    Vector apply_hessian(const Vector &weights, const Vector &direction);

    const Discretization &discretization;
    const Ranks &ranks;
    const WaveSettings settings;
    /// This is -1 if the goal is a large Q, and otherwise 1.
    const double sign;
    std::deque<Frequency> frequencies;

  private:
    Exterior exterior_under(const Conditions &conditions, const Frequency &frequency,
                            const Discretization &space,
                            const std::shared_ptr<const SparseMatrix> &observation) const;
    /// Visits this group's harmonics, with those of the varied waves.
    void for_each_harmonic(const std::function<void(Harmonic &)> &visit);

    std::array<Vector, 2> bare;
    std::optional<Vector> current;
  };
} // namespace cloak
