#pragma once

#include <cloak/wave/frequency.h>

namespace cloak
{
  /// All waves on one mesh: every frequency with every source. This rank holds its team's
  /// frequencies.
  class WaveSet
  {
  public:
    /// Solves the bare problem. At most so many frequencies keep their factors at a time. With 0,
    /// their harmonics take turns too.
    WaveSet(const Discretization &space, const Ranks &all_ranks, const Physics &physics,
            const WaveSettings &wave_settings, const SolvePlan &plan, int frequencies_held);

    int n_sources() const { return count(settings.sources); }
    int n_waves() const { return n_sources() * count(settings.frequencies); }
    Vector of_frequency(const Vector &by_wave, const Frequency &frequency) const
    {
      return by_wave[std::slice(frequency.first_wave, n_sources(), 1)];
    }

    /// m at the cloak's points, or nothing for the bare obstacle.
    void set_material(const std::optional<Vector> &m);

    /// Gives the memory of the factors back to the system. The next solves make them again.
    void release_solvers();
    const std::optional<Vector> &material() const { return current; }
    /// Of each wave, at that material.
    Vector of_all_waves(const std::function<Vector(Frequency &)> &of_sources);
    Vector q() { return of_all_waves(std::mem_fn(&Frequency::q)); }
    Vector absorption() { return of_all_waves(std::mem_fn(&Frequency::absorption)); }

    const Vector &bare_q() const { return bare[0]; }
    const Vector &bare_cross_section() const { return bare[1]; }

    /// Completes, on every rank, a table of which each team has filled only its own part.
    template <typename Table>
    Table share(Table table) const
    {
      if (!ranks.leads_its_frequencies())
        table *= 0.;
      return ranks.across_groups.sum(std::move(table));
    }

    /// Prepares gauss_newton_factor(), for a factor of at most that rank. Returns whether that is
    /// the factor which the wanted rank would give.
    bool find_outgoing_modes(int rank, int wanted_rank, std::uint64_t seed);

    /// U on the design's cells, where UUᵀ is the Gauss-Newton Hessian of Σ weight Q.
    Matrix gauss_newton_factor(const Vector &weights);

    /// The Hessian of Σ weight Q, applied to a direction on the design's cells.
    Vector apply_hessian(const Vector &weights, const Vector &direction);

    const Discretization &discretization;
    const Ranks &ranks;
    const WaveSettings settings;
    /// -1 where the goal is a large Q.
    const double sign;
    std::deque<Frequency> frequencies;

  private:
    std::array<Vector, 2> bare;
    std::optional<Vector> current;
  };
} // namespace cloak
