#include <cloak/base/dense_algebra.h>
#include <cloak/design/parts_objective.h>

namespace cloak
{
  Matrix PartsObjective::agreed(Matrix part) const
  {
    part = waves.ranks.group.sum(std::move(part));
    waves.ranks.world.broadcast(part.data(), part.size());
    return part;
  }

  Evaluation PartsObjective::evaluate(const Vector &x)
  {
    ++evaluations;
    RiskEvaluation waves_part = risk.evaluate(map.material(x), true);
    const Evaluation penalty = map.penalty().value_or(Evaluation{0, Vector(0., x.size())});
    double value = waves_part.objective.value + waves.ranks.group.sum(penalty.value);
    waves.ranks.world.broadcast(&value, 1);
    latest = {value, 0, std::move(waves_part.waves), waves_part.objective.factors,
              waves_part.sampling_error};
    return {value,
            column(agreed(map.pull_back(as_column(waves_part.gradient)) + view(penalty.gradient)))};
  }

  bool PartsObjective::accept()
  {
    last_accepted = latest;
    return risk.advance_subspaces();
  }

  Vector PartsObjective::apply_hessian(const Vector &x, const Vector &direction)
  {
    const Matrix factor = stiff_factor(x, false);
    return column(product(factor, transposed_product(factor, as_column(direction))));
  }

  Matrix PartsObjective::stiff_factor(const Vector &x, bool /*repeat*/)
  {

    waves.set_material(map.material(x));
    return agreed(map.pull_back(waves.gauss_newton_factor(last_accepted.wave_factors)));
  }
} // namespace cloak
