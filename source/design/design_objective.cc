#include <cloak/base/dense_algebra.h>
#include <cloak/design/design_objective.h>

namespace cloak
{
  void DesignObjective::record(RiskEvaluation &of_waves, const double penalty,
                               const double integral)
  {
    ++evaluations;
    Vector sums = waves.ranks.group.sum(Vector{penalty, integral});
    sums[0] += of_waves.objective.value;
    waves.ranks.world.broadcast(std::begin(sums), sums.size());
    latest = {sums[0], sums[1], std::move(of_waves.waves), of_waves.objective.factors,
              of_waves.sampling_error};
  }

  Matrix DesignObjective::agreed(Matrix derivatives) const
  {
    const Ranks &ranks = waves.ranks;
    const bool is_shared_out = search_space().group.size() == ranks.group.size();
    if (!is_shared_out)
      derivatives = ranks.group.sum(std::move(derivatives));
    (is_shared_out ? ranks.across_groups : ranks.world)
      .broadcast(derivatives.data(), derivatives.size());
    return derivatives;
  }

  const Assessment &DesignObjective::value_at(const Vector &x)
  {
    RiskEvaluation of_waves = risk.evaluate(design_map.material(x), false);
    const DesignMap::Penalized added =
      design_map.with_penalty(Vector(0., waves.discretization.design_basis().n_rows));
    record(of_waves, added.penalty, added.integral);
    return latest;
  }

  void DesignObjective::settle_eigenvectors(const Vector &x)
  {
    constexpr int passes = 3;
    for (int pass = 0; pass < passes; ++pass)
    {
      value_at(x);
      accept();
    }
  }

  Evaluation DesignObjective::evaluate(const Vector &x)
  {
    AssertDimension(x.size(), search_space().mass.size());
    RiskEvaluation of_waves = risk.evaluate(design_map.material(x), true);
    const DesignMap::Penalized whole = design_map.with_penalty(of_waves.gradient);
    record(of_waves, whole.penalty, whole.integral);
    return {latest.objective, column(agreed(as_column(whole.gradient)))};
  }

  bool DesignObjective::accept()
  {
    last_accepted = latest;
    return risk.advance_subspaces();
  }

  Vector DesignObjective::apply_hessian(const Vector &x, const Vector &direction)
  {
    const Matrix factor = stiff_factor(x, false);
    return column(
      product(factor, search_space().group.sum(transposed_product(factor, as_column(direction)))));
  }

  Matrix DesignObjective::gauss_newton_factor(const Vector &x, const Vector &weights)
  {
    waves.set_material(design_map.material(x));
    return agreed(design_map.pull_back(waves.gauss_newton_factor(weights)));
  }

  Matrix DesignObjective::stiff_factor(const Vector &x, bool /*repeat*/)
  {
    return gauss_newton_factor(x, last_accepted.wave_factors);
  }
} // namespace cloak
