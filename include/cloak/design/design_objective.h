#pragma once

#include <cloak/design/design_map.h>
#include <cloak/optimize/objective.h>
#include <cloak/uncertainty/risk_objective.h>

#include <utility>

namespace cloak
{
  /// m = τ - mean of ζ at the cloak's points.
  class Material
  {
  public:
    Material(const Discretization &space, const Expression &noise_mean);
    Vector operator()(const Vector &tau) const;
    /// Refuses a mean that can only be a mistake of units. `source` starts the message.
    void check_mean(const DesignSettings &design, const std::string &source) const;

  private:
    const CloakBasis &basis;
    Vector mean;
  };

  /// A material and all that the objective says about it.
  struct Assessment
  {
    double objective = 0;
    /// The integral, without its weight.
    double penalty = 0;
    std::vector<WaveMoments> waves;
    /// The objective's derivative in each wave's term.
    Vector wave_factors;
    double sampling_error = 0;
  };

  /// J as the optimizer sees it: the waves' risk plus the smoothed L1 penalty, of the mapped
  /// design.
  class DesignObjective : public Objective
  {
  public:
    DesignObjective(WaveSet &wave_set, const MaternPrior *prior,
                    const ObjectiveSettings &objective_settings, const DesignSettings &design,
                    const Expression &noise_mean);

    /// A material as it is, with eigenvalues from a fresh double pass. The optimizer's subspaces
    /// are lost.
    Assessment assess(const Vector &tau);

    /// The material to build from the accepted design: for two materials, rounded.
    Vector to_build(const Vector &x);

    Evaluation evaluate(const Vector &x) override;
    bool accept() override;
    /// That of the deterministic objective, less the threshold's own curvature.
    Vector apply_hessian(const Vector &x, const Vector &direction) override;
    /// The penalty's Hessian.
    Vector hessian_diagonal(const Vector &x) override;
    Matrix stiff_factor(const Vector &x, bool repeat) override;

    const Assessment &accepted() const { return last_accepted; }
    /// The wave factors with which the last stiff factor was made, to make the same again after a
    /// restart.
    const Vector &stiff_weights() const { return factor_weights; }
    void restore(Assessment assessment, Vector weights)
    {
      last_accepted = std::move(assessment);
      factor_weights = std::move(weights);
    }
    /// Those since the last call.
    int take_evaluations() { return std::exchange(evaluations, 0); }

    DesignMap map;
    const Material material;
    RiskObjective risk;

  private:
    Assessment complete(const Vector &tau, RiskEvaluation &waves_part);
    Evaluation evaluate_material(const Vector &tau);
    /// What the penalty sees of τ.
    Vector departure(const Vector &tau) const
    {
      return (tau - design_settings.zero) / design_settings.scale;
    }
    Vector penalty_curvature(const Vector &tau) const;
    DesignMap::Image move_waves_to(const Vector &x);
    /// Solvers on several ranks round differently from run to run, but all groups must take the
    /// same steps.
    void agree(Vector &values) const
    {
      waves.ranks.across.broadcast(std::begin(values), values.size());
    }

    WaveSet &waves;
    ObjectiveSettings settings;
    DesignSettings design_settings;
    const Vector &measures;
    Assessment latest;
    Assessment last_accepted;
    Vector factor_weights;
    int evaluations = 0;
  };
} // namespace cloak
