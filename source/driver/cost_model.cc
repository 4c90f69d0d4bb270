#include <cloak/driver/cost_model.h>
#include <cloak/solvers/interface_solver.h>

namespace cloak
{
  namespace
  {
    /// A column that is solved alone, or a sample, costs as much as this many of a multivector.
    constexpr double lone_column = 7;
    /// Set-up, error estimate and output cost as much as this many columns.
    constexpr double columns_once = 300;

    // These were measured on one machine. Only their ratios decide anything.
    constexpr double seconds_per_entry = 0.5e-9;
    constexpr double seconds_per_mumps_operation = 0.7e-10;
    constexpr double seconds_per_message_round = 4e-5;
    constexpr double serial_seconds = 0.3;
    /// The busiest rank of a group has this much of the mean work.
    constexpr double uneven_shares = 1.08;

    double rounded_up_share(const double items, const int n_sharers)
    {
      return std::ceil(items / n_sharers);
    }

    /// The seconds that the interface of g ranks takes, if a cut through the mesh has s unknowns.
    /// The unit is the dense front of one cut. The numbers of such fronts were fitted to counts of
    /// operations on 2 to 16 ranks.
    struct InterfaceCost
    {
      InterfaceCost(const double s, const int n_ranks, const int dimension)
      {
        const double g = n_ranks;
        const double factorized_front = seconds_per_mumps_operation * 4. / 3 * s * s * s;
        const double solved_front = seconds_per_mumps_operation * 8 * s * s;
        constexpr int ghost_rounds = 2;
        if (is_repeated_interface(s * g / 2, n_ranks))
        {
          per_factorization = factorized_front * std::pow(g - 1, 1.7);
          per_column =
            solved_front * std::pow(g - 1, 1.3) / std::min(n_ranks, most_interface_copies);
          per_call = seconds_per_message_round * (std::log2(g) + ghost_rounds);
          return;
        }
        // The last fronts follow one another, and MUMPS shares out only large ones.
        constexpr double rows_per_sharer = 400;
        const double sharers = std::max(1., std::min(g / 2, s / rows_per_sharer));
        const double fronts_in_turn =
          dimension == 2 ? std::min(std::pow(g - 1, 1.4), 50.) : std::min(g - 1, 12.);
        const double mumps_rounds = 4 + g / 2;
        per_factorization = factorized_front * fronts_in_turn / sharers +
                            3 * seconds_per_message_round * mumps_rounds;
        per_column = solved_front * std::min(g - 1, 15.) / sharers;
        per_call = seconds_per_message_round * (mumps_rounds + ghost_rounds);
      }

      double per_factorization;
      double per_call;
      double per_column;
    };
  } // namespace

  double factor_entries(const double unknowns, const int dimension)
  {
    return dimension == 2 ? 2.7 * unknowns * std::log2(unknowns + 2)
                          : 11 * std::pow(unknowns, 4. / 3);
  }

  double separator_size(const double unknowns, const int dimension)
  {
    return dimension == 2 ? 0.9 * std::sqrt(unknowns) : 1.2 * std::pow(unknowns, 2. / 3);
  }

  CostModel::CostModel(const Parameters &run_parameters, Vector harmonic_counts)
    : parameters(run_parameters), harmonics(std::move(harmonic_counts)),
      dimension(parameters.geometry.dimension)
  {
  }

  CostModel::Work CostModel::work(const int n_column_sharers) const
  {
    const ObjectiveSettings &objective = parameters.objective;
    const OptimizerSettings &optimizer = parameters.optimizer;
    const bool optimizes = parameters.run.optimizes;
    const double sources = count(parameters.waves.sources);
    const double vectors =
      objective.uses_eigenvalues() ? objective.eigenvalues + objective.oversampling : 0;
    const double samples = objective.uses_samples() ? objective.samples : 0;
    const double shared = 2 * rounded_up_share(vectors, n_column_sharers) +
                          2 * lone_column * rounded_up_share(samples, n_column_sharers);
    const bool takes_newton_steps = optimizes && optimizer.method == OptimizerMethod::newton_cg;
    const double step_calls = takes_newton_steps ? 2 * optimizer.cg_iterations : 0;
    const double step_columns = takes_newton_steps ? lone_column * step_calls : optimizes ? 30 : 0;

    const double evaluations = optimizes ? 1.2 * optimizer.iterations + 2
                               : parameters.run.task == Task::check_derivatives ? 10
                                                                                : 2;
    // The search takes about a dozen steps from each start, without the noise.
    const double trial_steps = optimizes && optimizer.starts > 1
                                 ? 12 * rounded_up_share(optimizer.starts, n_column_sharers)
                                 : 0;
    const double fresh_samples = rounded_up_share(parameters.validation.samples, n_column_sharers);
    const double steps = evaluations + trial_steps;
    return {steps,
            steps * (3 + step_calls) +
              sources * (evaluations * (shared > 0 ? 8 : 0) + fresh_samples / 8),
            steps * (sources * 3 * lone_column + step_columns) +
              sources * (evaluations * shared + lone_column * fresh_samples)};
  }

  double CostModel::columns_per_factorization(const double entries) const
  {
    return dimension == 2 ? 60 : 0.9 * std::cbrt(entries);
  }

  double CostModel::seconds_for(const Work &amount, const double unknowns,
                                const int ranks_per_group) const
  {
    // The kernels and the prior take as long as the solves that they feed.
    const double entries = factor_entries(unknowns, dimension);
    const double alone =
      seconds_per_entry * entries *
      (amount.factorizations * columns_per_factorization(entries) + 2 * amount.columns);
    if (ranks_per_group == 1)
      return alone;

    const InterfaceCost interface(separator_size(unknowns, dimension), ranks_per_group, dimension);
    return uneven_shares * alone / ranks_per_group +
           amount.factorizations * interface.per_factorization + amount.calls * interface.per_call +
           amount.columns * interface.per_column;
  }

  double CostModel::seconds(const CellCounts &cells, const int degree, const int n_ranks,
                            const int ranks_per_group) const
  {
    const int n_groups = n_ranks / ranks_per_group;
    const Ranks::Ways ways(n_groups, count(harmonics), static_cast<int>(harmonics.min()));
    double systems = 0;
    for (const double n : harmonics)
      systems += rounded_up_share(n, ways.harmonics) / ways.frequencies;

    // The last of several meshes takes most of the time.
    const double nodes_per_cell =
      std::pow(degree, dimension) * std::pow(parameters.adaptivity.uniform ? 1 << dimension : 1.7,
                                             std::min(parameters.adaptivity.cycles.value_or(0), 6));
    const double unknowns = nodes_per_cell * cells.all;
    // Most of a box is condensed away.
    const double iterated =
      cells.is_tight ? unknowns : nodes_per_cell * (cells.all + 2 * cells.cloak) / 3;
    double total = serial_seconds + seconds_for({0, 10, columns_once}, unknowns, ranks_per_group) +
                   systems * (seconds_for({3, 10, 30}, unknowns, ranks_per_group) +
                              seconds_for(work(ways.columns), iterated, ranks_per_group));
    if (parameters.sweep.requested())
    {
      const double angles =
        std::max(count(parameters.sweep.angles), count(parameters.waves.sources));
      total +=
        rounded_up_share(count(parameters.sweep.frequencies_or(parameters.waves)) * harmonics.max(),
                         n_groups) *
        seconds_for({3, 2, 2 * (lone_column + angles)}, unknowns, ranks_per_group);
    }
    return total;
  }
} // namespace cloak
