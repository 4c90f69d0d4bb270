#pragma once

#include <cloak/optimize/objective.h>
#include <cloak/uncertainty/risk_objective.h>
#include <utility>

namespace cloak
{
  /// The map from an optimizer's variables x to the material m at the cloak's quadrature points.
  ///
  /// The search space says who holds x. Either the group shares it out, or every rank has it whole.
  /// In the second case, each rank returns what its own cells add to a derivative.
  class DesignMap
  {
  public:
    virtual ~DesignMap() = default;

    virtual SearchSpace search_space() const = 0;
    /// Returns m. The other functions then refer to this x.
    virtual Vector material(const Vector &x) = 0;
    /// Applies the transposed derivative to loads on the design's basis, a column each. The result
    /// has a row for each variable that this rank holds.
    virtual Matrix pull_back(const Matrix &loads) const = 0;

    struct Penalized
    {
      /// This rank's part of the penalty in J, and of the integral that is reported for it.
      double penalty;
      double integral;
      /// The gradient in x of the waves' part and the penalty together.
      Vector gradient;
    };
    /// Takes the gradient of the waves' part of J, as loads on the design's basis.
    virtual Penalized with_penalty(const Vector &loads) const
    {
      return {0, 0, column(pull_back(as_column(loads)))};
    }
  };

  /// J as the optimizer sees it: the waves' risk for the mapped design, plus the map's penalty.
  /// Every function that solves is collective on all ranks, and gives every group the same numbers.
  class DesignObjective : public Objective
  {
  public:
    DesignObjective(WaveSet &wave_set, RiskObjective &wave_risk, DesignMap &map)
      : risk(wave_risk), waves(wave_set), design_map(map)
    {
    }

    SearchSpace search_space() const { return design_map.search_space(); }

    /// Returns m at the cloak's quadrature points.
    Vector material(const Vector &x) { return design_map.material(x); }
    /// Returns J and its parts without the gradient.
    const Assessment &value_at(const Vector &x);
    /// Evaluates J a few times, each from the last one's eigenvectors. Those of close eigenvalues
    /// converge slowly. Meanwhile J rises, which a line search would take for a step too long.
    void settle_eigenvectors(const Vector &x);
    Evaluation evaluate(const Vector &x) override;
    bool accept() override;
    /// These use the Gauss-Newton approximation of the Hessian.
    Vector apply_hessian(const Vector &x, const Vector &direction) override;
    Vector hessian_diagonal(const Vector & /*x*/) override { return search_space().mass; }
    Matrix stiff_factor(const Vector &x, bool repeat) override;

    const Assessment &last_evaluated() const { return latest; }
    const Assessment &accepted() const { return last_accepted; }
    /// Returns the number of evaluations since the last call.
    int take_evaluations() { return std::exchange(evaluations, 0); }

    RiskObjective &risk;
    WaveSet &waves;

  protected:
    /// Records an evaluation, for this rank's parts of the penalty.
    void record(RiskEvaluation &of_waves, double penalty, double integral);
    /// Sums derivatives in x over the group where needed, and gives all groups those of the first.
    /// Parallel solvers round differently from run to run, but all groups must take the same steps.
    Matrix agreed(Matrix derivatives) const;
    /// Returns U, where UUᵀ is the Gauss-Newton Hessian in x of the waves' Q with these weights.
    Matrix gauss_newton_factor(const Vector &x, const Vector &weights);

    Assessment latest;
    Assessment last_accepted;

  private:
    DesignMap &design_map;
    int evaluations = 0;
  };
} // namespace cloak
