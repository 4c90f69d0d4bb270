#pragma once

#include <cloak/design/design_objective.h>
#include <cloak/parts/part_scales.h>
#include <cloak/parts/virtual_temperature.h>

namespace cloak
{
  /// Decides where there are parts. The variables, from 0 to 1, are the coefficients of a bicubic
  /// spline f on a square lattice, and the solid is where f > ½:
  ///   m = W t,   t = (f - ½) / sqrt(W² |∇f|² + β⁻²)
  /// A small β leaves the material grey. As β grows, m becomes the distance to an edge.
  class TopologyMap : public DesignMap
  {
  public:
    /// Every rank holds all variables. Only this constructor is collective, on the group.
    TopologyMap(const Discretization &space, const PartScales &scales);

    static constexpr int n_stages = 8;
    /// In the first stages, the material is too grey for an edge to err.
    static constexpr int grey_stages = 4;
    static constexpr double thin_grey = 0.25;
    static constexpr double step_limit = 0.1;

    /// Sets β and the penalty's weight, which grow with the stage. The penalty is in units of the
    /// bare Q, and is the mean of 4s(1 - s) max(0, 1 - |∇f|²/g²)² for the solid's share s. It
    /// removes flat grey patches and slivers, and spares edges as steep as g. If the parts have a
    /// support, a second penalty is on solid that does not join it.
    void set_stage(int stage, double bare_q);

    /// Returns the lattice point of each variable.
    std::vector<Point> places() const;

    /// Returns the level from which a design for this goal starts.
    double first_grey(const Goal &goal) const;
    /// Returns variables of that level, with white noise of that deviation.
    Vector start(double grey, double deviation, std::uint64_t seed) const;

    SearchSpace search_space() const override;
    Vector material(const Vector &x) override;
    Matrix pull_back(const Matrix &loads) const override;
    Penalized with_penalty(const Vector &loads) const override;

    Polygons outlines(const Vector &x) const;

  private:
    /// Visits each variable that acts at a point, with its part in f, ∂ₓf and ∂ᵧf there.
    template <typename Visitor>
    void for_each_variable(const Point &point, const Visitor &visit) const;
    Point value_and_gradient_at(const Point &point, const Vector &x) const;
    /// Returns t, and its derivatives in the value and gradient of f at a point.
    std::pair<double, Point> level_of(const Point &value_and_gradient) const;

    void add_floating_penalty(Penalized &result) const;

    const Discretization &discretization;
    double band;
    double spacing;
    double cloak_area;
    Box box;
    /// The variable at each row and column of the lattice, or -1 for a coefficient held at 0.
    Dense<int> numbers;
    int n_variables = 0;
    double sharpness = 1;
    double penalty_weight = 0;
    std::vector<Point> point_values;

    std::optional<VirtualTemperature> temperature;
    double floating_weight = 0;
    double insulating_level = 0;
    /// The values of f at the temperature's points.
    Vector levels;
  };
} // namespace cloak
