#include <cloak/base/errors.h>
#include <cloak/design/graded_objective.h>
#include <cloak/design/rounding.h>

#include <numeric>
#include <unordered_map>

namespace cloak
{
  Evaluation GradedObjective::evaluate_material(const Vector &tau, const bool with_gradient)
  {
    RiskEvaluation of_waves = risk.evaluate(map.field(tau), with_gradient);
    const DesignMap::Penalized added = map.penalty_at(tau);
    record(of_waves, added.penalty, added.integral);
    return {latest.objective, with_gradient
                                ? column(agreed(as_column(of_waves.gradient + added.gradient)))
                                : Vector()};
  }

  Assessment GradedObjective::assess(const Vector &tau)
  {
    risk.forget_subspaces();
    evaluate_material(tau, false);
    risk.forget_subspaces();
    return latest;
  }

  Vector GradedObjective::gradient_in_material(const Vector &tau)
  {
    risk.forget_subspaces();
    Vector gradient = evaluate_material(tau, true).gradient;
    risk.forget_subspaces();
    return gradient;
  }

  Vector GradedObjective::to_build(const Vector &x)
  {
    Vector tau = map.tau_at(x);
    waves.set_material(map.field(tau));
    if (!map.settings.two_materials)
      return tau;
    return round_to_bounds(tau, search_space(), model.space().cloak_numbers(),
                           agreed(waves.gauss_newton_factor(last_accepted.wave_factors)),
                           [&](const Vector &rounded) { return evaluate_material(rounded, true); });
  }

  Vector GradedObjective::apply_hessian(const Vector &x, const Vector &direction)
  {
    const Vector tau = map.tau_at(x);
    waves.set_material(map.field(tau));
    const Vector change = map.push_forward(direction);
    const Vector action = waves.apply_hessian(waves.sign * last_accepted.wave_factors, change) +
                          map.penalty_curvature(tau) * change;
    return column(agreed(map.pull_back(as_column(action))));
  }

  Vector GradedObjective::hessian_diagonal(const Vector &x)
  {
    if (model.settings.objective.penalty_weight > 0)
      return map.penalty_curvature(map.tau_at(x));
    return search_space().mass / std::pow(map.settings.material.scale, 2);
  }

  Matrix GradedObjective::stiff_factor(const Vector &x, const bool repeat)
  {
    if (!repeat)
    {
      factor_weights = last_accepted.wave_factors;
      // A scattered wave adds to the tail in step with the noise's own, so it weighs more there
      // than in the mean.
      for (int w = 0; w < count(factor_weights) && risk.settings.cvar; ++w)
        if (const WaveMoments &wave = last_accepted.waves[w];
            wave.risk > wave.mean && wave.mean > 0)
          factor_weights[w] *= wave.risk / wave.mean;
    }
    return gauss_newton_factor(x, factor_weights);
  }

  void GradedObjective::store(Archive &archive) const
  {
    Assert(!last_accepted.waves.empty(), dealii::ExcMessage("No design has been accepted yet."));

    archive.put("assessment", {last_accepted.objective, last_accepted.penalty});
    archive.put_table(
      "moments", moments_as_table(last_accepted.waves, count(last_accepted.waves[0].eigenvalues)));
    archive.put("wave factors", as_list(last_accepted.wave_factors));
    archive.put("stiff weights", as_list(factor_weights));
    if (last_accepted.waves[0].eigenvalues.empty())
      return;

    const NodeLayout &layout = *waves.discretization.noise().layout;
    const Numbering nodes(layout.group(), layout.owned_rows());
    archive.put_table("nodes", as_column(as_vector(model.noise()->node_identities())), nodes);
    const int width = risk.subspace_loads(waves.frequencies[0].first_wave).columns();
    for (int wave = 0; wave < waves.n_waves(); ++wave)
    {
      Matrix loads = risk.subspace_loads(wave);
      if (loads.columns() == 0)
        loads = Matrix(layout.rows(), width);
      if (waves.ranks.n_frequency_sets > 1)
        loads = waves.share(std::move(loads));
      if (!waves.ranks.across_groups.is_root())
        continue;
      layout.collect(loads);
      archive.put_table(text("subspace ", wave), loads.topRows(layout.owned_rows()), nodes);
    }
  }

  namespace
  {
    /// Returns the rows that these nodes have in a checkpoint.
    std::vector<int> rows_of_nodes(const Archive &archive, const std::vector<double> &identities)
    {
      std::unordered_map<double, int> own;
      for (const double identity : identities)
        own.emplace(identity, count(own));
      std::vector<int> rows(identities.size(), -1);
      for (const Range &piece : Range{0, archive.count_rows("nodes")}.pieces(1 << 16))
      {
        std::vector<int> numbers(piece.size);
        std::iota(numbers.begin(), numbers.end(), piece.first);
        const Matrix saved = archive.rows("nodes", numbers);
        for (int i = 0; i < piece.size; ++i)
          if (const auto found = own.find(saved(i, 0)); found != own.end())
            rows[found->second] = numbers[i];
      }
      if (std::count(rows.begin(), rows.end(), -1) > 0)
        throw RunError("The checkpoint's eigenvectors do not fit its mesh.");
      return rows;
    }
  } // namespace

  void GradedObjective::restore(const Archive &archive)
  {
    const std::vector<double> numbers = archive.list("assessment");
    last_accepted = {numbers.at(0), numbers.at(1), moments_from_table(archive.table("moments")),
                     as_vector(archive.list("wave factors"))};
    factor_weights = as_vector(archive.list("stiff weights"));
    if (!archive.has("nodes"))
      return;

    const std::vector<int> saved_rows = rows_of_nodes(archive, model.noise()->node_identities());
    for (const Frequency &frequency : waves.frequencies)
      for (int wave = frequency.first_wave; wave < frequency.first_wave + waves.n_sources(); ++wave)
      {
        const Matrix owned = archive.rows(text("subspace ", wave), saved_rows);
        Matrix loads(waves.discretization.noise().layout->rows(), owned.columns());
        std::copy(owned.begin(), owned.end(), loads.begin());
        risk.restore_subspace(wave, std::move(loads), last_accepted.waves[wave].eigenvalues);
      }
  }

} // namespace cloak
