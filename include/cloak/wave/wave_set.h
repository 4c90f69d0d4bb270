#pragma once

#include <cloak/wave/adjoint_problem.h>
#include <cloak/wave/gauss_newton.h>

#include <deque>

namespace cloak
{
  /// One frequency, with its solutions at the current material.
  struct Frequency
  {
    template <typename... SystemArguments>
    Frequency(const int first, const std::vector<Source> &sources, SystemArguments &&...arguments)
      : first_wave(first), system(std::forward<SystemArguments>(arguments)...),
        forward(system, sources)
    {
    }

    /// These solve when they are first asked after a change of material.
    const ForwardSolution &solution();
    const Linearization &linearization(int source);

    void set_material(const std::optional<Vector> &m);

    /// From now on, adds to the observed fields what they lack at the current material beside truer
    /// ones. Those are given in the occupied rows of the whole mesh's W.
    void correct(const std::vector<int> &rows, const Block &true_values, const Vector &true_q);

    const int first_wave;
    WaveSystem system;
    ForwardProblem forward;
    std::optional<OutgoingModes> modes;

  private:
    std::optional<ForwardSolution> solved;
    /// Kept for the output, which would otherwise take another factorization.
    std::optional<ForwardSolution> bare;
    std::vector<Linearization> linearized;
  };

  /// All waves on one mesh: every frequency with every source. This rank holds its team's
  /// frequencies.
  class WaveSet
  {
  public:
    /// Solves the bare problem. At most `factorizations_held` are in memory at a time.
    WaveSet(const Discretization &space, const Ranks &all_ranks, const Physics &physics,
            const WaveSettings &wave_settings, const SolvePlan &plan, int factorizations_held);

    int n_sources() const { return count(settings.sources); }
    int n_waves() const { return n_sources() * count(settings.frequencies); }
    Vector of_frequency(const Vector &by_wave, const Frequency &frequency) const
    {
      return by_wave[std::slice(frequency.first_wave, n_sources(), 1)];
    }

    /// m at the cloak's points, or nothing for the bare obstacle.
    void set_material(const std::optional<Vector> &m);
    const std::optional<Vector> &material() const { return current; }
    /// Of each wave, at that material.
    Vector q();
    Vector absorption();

    const Vector &bare_q() const { return bare[0]; }
    const Vector &bare_cross_section() const { return bare[1]; }

    /// Completes, on every rank, a table of which each team has filled only its own part.
    template <typename Table>
    Table share(Table table) const
    {
      if (!ranks.team.is_root())
        table *= 0.;
      return ranks.across.sum(std::move(table));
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
