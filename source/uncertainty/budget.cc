#include <cloak/base/dense_algebra.h>
#include <cloak/uncertainty/budget.h>
#include <cloak/uncertainty/condition_rule.h>
#include <cloak/uncertainty/trace_estimator.h>

namespace cloak
{
  double total_of(const Budget &budget)
  {
    double sum = 0;
    for (const BudgetRow &row : budget)
      sum += row.increase;
    return sum;
  }

  double lossless_q(WaveSet &waves)
  {
    Conditions ideal = waves.nominal_conditions();
    ideal.host = ideal.host.without_loss();
    SolverSlots slots;
    const auto solve = [&](Frequency &frequency)
    {
      Frequency lossless = waves.under(ideal, frequency, slots);
      lossless.set_material(waves.material());
      return lossless.q();
    };
    return total(as_vector(waves.settings.weights) * waves.of_all_waves(solve));
  }

  /// On the subspace, Q'' = Z B Zᵀ. So the member with the covariance Cᵢ adds ½ tr(B ZᵀCᵢZ) to the
  /// mean, and these add up to ½ tr B.
  Budget itemize_errors(WaveSet &waves, const JoinedInputs &noise,
                        const ObjectiveSettings &objective, Sampler *sampler)
  {
    WaveSet &truth = sampler != nullptr ? sampler->waves() : waves;
    truth.vary();
    const RandomConditions &conditions = waves.settings.conditions;
    const int n_members = count(noise.members);
    const TraceEstimator trace(noise, waves.ranks, objective.eigenvalues + objective.oversampling);
    Vector sums(0., n_members + conditions.size());
    for (int f = 0; f < count(waves.frequencies); ++f)
      for (int source = 0; source < waves.n_sources(); ++source)
      {
        const double weight = waves.settings.weights[waves.frequencies[f].first_wave + source];
        const ConditionRule rule(truth.frequencies[f], source, Approximation::quadratic, false);
        sums[std::slice(n_members, conditions.size(), 1)] += weight / 2 * rule.terms().curvatures;
        if (trace.size() == 0)
          continue;
        const auto [subspace, hessian] =
          trace.reduce(*best_derivatives(waves, noise, sampler, f, source));
        for (int i = 0; i < n_members; ++i)
        {
          const Matrix covariance = waves.ranks.group.sum(transposed_product(
            subspace.dual, noise.apply_covariance_of(*noise.members[i], subspace.dual)));
          sums[i] += weight / 2 * hessian.cwiseProduct(covariance).sum();
        }
      }
    sums = waves.share(sums);

    Budget rows;
    for (int i = 0; i < count(sums); ++i)
      rows.push_back(
        {i < n_members ? noise.members[i]->name() : conditions.kinds[i - n_members]->name(),
         sums[i]});
    return rows;
  }
} // namespace cloak
