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
    /// The variables are in such units that this one moves an edge by the limit.
    static constexpr double full_step = 0.01;

    /// m is given at the points. The outlines' corners are close and evenly spaced. With no room
    /// they may move anywhere.
    EdgeMap(const std::vector<Point> &points, const Polygons &outlines, const Polygons &room,
            double feature, double limit);

    /// Its bounds keep the parts and gaps wide enough, and the parts in their room.
    SearchSpace search_space() const override { return bounds; }
    Vector material(const Vector &x) override;
    Matrix pull_back(const Matrix &loads) const override;

    Polygons outlines(const Vector &x) const;

  private:
    /// The four variables that move a place, and how far.
    struct Support
    {
      double move(const Vector &x) const;

      std::array<int, 4> variables;
      std::array<double, 4> weights;
    };

    Support support_of(int loop, double corner) const;
    void bound(const Polygons &room, double feature, double limit);

    EdgeIndex edges;
    double unit;
    std::vector<int> first_variable{0};
    SearchSpace bounds;
    Vector distances;
    std::vector<Support> supports;
  };
} // namespace cloak
