#include <cloak/base/errors.h>
#include <cloak/design/design_objective.h>
#include <cloak/design/rounding.h>

namespace cloak
{
  Material::Material(const Discretization &space, const Expression &noise_mean)
    : basis(space.design_basis()), mean(space.points().size())
  {
    std::transform(space.points().begin(), space.points().end(), std::begin(mean), noise_mean);
  }

  void Material::check_mean(const DesignSettings &design, const std::string &source) const
  {
    if (mean.size() > 0 && std::abs(mean).max() > design.largest_mean())
      throw InputError(text(source, ": the mean is ",
                            design.material == MaterialKind::table
                              ? "an error in the table's parameter"
                              : "a logarithm of the sound speed",
                            ", and must stay within ±", design.largest_mean(), "."));
  }

  Vector Material::operator()(const Vector &tau) const
  {
    return column(basis.at_points(as_column(tau))) - mean;
  }

  DesignObjective::DesignObjective(WaveSet &wave_set, const MaternPrior *prior,
                                   const ObjectiveSettings &objective_settings,
                                   const DesignSettings &design, const Expression &noise_mean)
    : map(wave_set.discretization, design), material(wave_set.discretization, noise_mean),
      risk(wave_set, prior, objective_settings), waves(wave_set), settings(objective_settings),
      design_settings(design), measures(wave_set.discretization.cell_measures())
  {
  }

  Assessment DesignObjective::complete(const Vector &tau, RiskEvaluation &waves_part)
  {
    ++evaluations;
    const Vector t = departure(tau);
    const double penalty =
      waves.ranks.group.sum(total(measures * std::sqrt(t * t + settings.penalty_smoothing)));
    return {waves_part.objective.value + settings.penalty_weight * penalty, penalty,
            std::move(waves_part.waves), waves_part.objective.factors, waves_part.sampling_error};
  }

  Assessment DesignObjective::assess(const Vector &tau)
  {
    risk.forget_subspaces();
    RiskEvaluation waves_part = risk.evaluate(material(tau), false);
    risk.forget_subspaces();
    return complete(tau, waves_part);
  }

  DesignMap::Image DesignObjective::move_waves_to(const Vector &x)
  {
    DesignMap::Image image = map(x);
    agree(image.tau);
    waves.set_material(material(image.tau));
    return image;
  }

  Vector DesignObjective::to_build(const Vector &x)
  {
    Vector tau = move_waves_to(x).tau;
    if (!design_settings.two_materials)
      return tau;
    Matrix factor = waves.gauss_newton_factor(last_accepted.wave_factors);
    waves.ranks.across.broadcast(factor.data(), factor.size());
    return round_to_bounds(
      tau, {waves.ranks.group, measures, design_settings.lower_bound, design_settings.upper_bound},
      factor,
      [&](const Vector &rounded)
      {
        Evaluation evaluation = evaluate_material(rounded);
        agree(evaluation.gradient);
        return evaluation;
      });
  }

  Evaluation DesignObjective::evaluate_material(const Vector &tau)
  {
    RiskEvaluation waves_part = risk.evaluate(material(tau), true);
    latest = complete(tau, waves_part);
    const Vector t = departure(tau);
    return {latest.objective,
            waves_part.gradient + settings.penalty_weight / design_settings.scale * measures * t /
                                    std::sqrt(t * t + settings.penalty_smoothing)};
  }

  Evaluation DesignObjective::evaluate(const Vector &x)
  {
    const DesignMap::Image image = move_waves_to(x);
    Evaluation evaluation = evaluate_material(image.tau);
    evaluation.gradient = column(map.pull_back(image, as_column(evaluation.gradient)));
    agree(evaluation.gradient);
    return evaluation;
  }

  bool DesignObjective::accept()
  {
    last_accepted = latest;
    return risk.advance_subspaces();
  }

  Vector DesignObjective::penalty_curvature(const Vector &tau) const
  {
    const Vector t = departure(tau);
    return measures * (settings.penalty_smoothing / std::pow(design_settings.scale, 2)) /
           std::pow(t * t + settings.penalty_smoothing, 1.5);
  }

  Vector DesignObjective::apply_hessian(const Vector &x, const Vector &direction)
  {
    const DesignMap::Image image = move_waves_to(x);
    const Vector change = map.push_forward(image, direction);
    const Vector action = waves.apply_hessian(waves.sign * last_accepted.wave_factors, change) +
                          settings.penalty_weight * penalty_curvature(image.tau) * change;
    Vector result = column(map.pull_back(image, as_column(action)));
    agree(result);
    return result;
  }

  Vector DesignObjective::hessian_diagonal(const Vector &x)
  {
    return settings.penalty_weight > 0
             ? Vector(settings.penalty_weight * penalty_curvature(move_waves_to(x).tau))
             : Vector(measures / std::pow(design_settings.scale, 2));
  }

  Matrix DesignObjective::stiff_factor(const Vector &x, const bool repeat)
  {
    if (!repeat)
    {
      factor_weights = last_accepted.wave_factors;
      // A scattered wave adds to the tail in step with the noise's own, so it weighs more there
      // than in the mean.
      for (int w = 0; w < count(factor_weights) && settings.cvar; ++w)
        if (const WaveMoments &wave = last_accepted.waves[w];
            wave.risk > wave.mean && wave.mean > 0)
          factor_weights[w] *= wave.risk / wave.mean;
    }
    const DesignMap::Image image = move_waves_to(x);
    Matrix factor = map.pull_back(image, waves.gauss_newton_factor(factor_weights));
    waves.ranks.across.broadcast(factor.data(), factor.size());
    return factor;
  }
} // namespace cloak
