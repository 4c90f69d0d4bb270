#pragma once

#include <cloak/design/design_objective.h>

namespace cloak
{
  /// From the variables of a layout to m at the cloak's points. The variables are few, and every
  /// rank has them all.
  class PartsMap
  {
  public:
    virtual ~PartsMap() = default;

    virtual SearchSpace search_space() const = 0;
    virtual Vector material(const Vector &x) = 0;
    /// This rank's part of the transposed derivative at the last x, for loads at its points.
    virtual Matrix pull_back(const Matrix &loads) const = 0;
    /// This rank's part of what is added to J at the last x.
    virtual std::optional<Evaluation> penalty() const { return {}; }
  };

  /// J as a function of such variables, on the fixed mesh.
  class PartsObjective : public Objective
  {
  public:
    PartsObjective(WaveSet &wave_set, RiskObjective &wave_risk, PartsMap &parts_map)
      : waves(wave_set), risk(wave_risk), map(parts_map)
    {
    }

    Evaluation evaluate(const Vector &x) override;
    bool accept() override;
    Vector apply_hessian(const Vector &x, const Vector &direction) override;
    Vector hessian_diagonal(const Vector &) override { return map.search_space().mass; }
    Matrix stiff_factor(const Vector &x, bool repeat) override;

    const Assessment &accepted() const { return last_accepted; }
    /// Those since the last call.
    int take_evaluations() { return std::exchange(evaluations, 0); }

  private:
    /// The sum over the group, the same to the last bit on every rank.
    Matrix agreed(Matrix part) const;

    WaveSet &waves;
    RiskObjective &risk;
    PartsMap &map;
    Assessment latest;
    Assessment last_accepted;
    int evaluations = 0;
  };

  /// The four cubic B-splines that are not zero at a place between two knots, and their slopes.
  struct SplineWeights
  {
    explicit SplineWeights(const double t)
      : values{(1 - t) * (1 - t) * (1 - t) / 6, (4 + t * t * (3 * t - 6)) / 6,
               (1 + t * (3 + t * (3 - 3 * t))) / 6, t * t * t / 6},
        slopes{-(1 - t) * (1 - t) / 2, t * (1.5 * t - 2), 0.5 + t * (1 - 1.5 * t), t * t / 2}
    {
    }

    std::array<double, 4> values;
    std::array<double, 4> slopes;
  };
} // namespace cloak
