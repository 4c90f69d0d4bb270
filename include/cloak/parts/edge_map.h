#pragma once

#include <cloak/design/design_objective.h>
#include <cloak/geometry/edge_index.h>
#include <cloak/parts/part_scales.h>

namespace cloak
{
  /// Moves the edges of given outlines a little. The variables are the coefficients of a cubic
  /// spline δ along each loop, and m is the signed distance plus δ at the nearest edge. So the
  /// optimizer cannot make an edge steeper or flatter, which no part could follow.
  class EdgeMap : public DesignMap
  {
  public:
    /// A variable of this size moves its edge by the limit.
    static constexpr double full_step = 0.01;

    /// The map will give m at the points. The outlines' corners must be close and evenly spaced.
    /// A contact with the support does not move. Every rank holds all variables.
    EdgeMap(const std::vector<Point> &points, const Polygons &outlines, const PartRoom &rules,
            double feature, double limit);

    /// Makes m that of edges which lie so far inward of the outlines, at each point.
    void move_inward(const Vector &by) { distances -= by; }

    /// Its bounds keep the parts and gaps wide enough, and the parts in their room.
    SearchSpace search_space() const override { return bounds; }
    Vector material(const Vector &x) override;
    Matrix pull_back(const Matrix &loads) const override;

    /// Returns the outlines as x has moved them.
    Polygons outlines(const Vector &x) const;

  private:
    /// The four variables that move a place, and how far.
    struct Stencil
    {
      double move(const Vector &x) const;

      std::array<int, 4> variables;
      std::array<double, 4> weights;
    };

    Stencil stencil_of(int loop, double corner) const;
    void bound(const PartRoom &rules, double feature, double limit);

    EdgeIndex edges;
    /// By loop and corner.
    std::vector<std::vector<bool>> is_held;
    double unit;
    std::vector<int> first_variable{0};
    SearchSpace bounds;
    Vector distances;
    std::vector<Stencil> stencils;
  };
} // namespace cloak
