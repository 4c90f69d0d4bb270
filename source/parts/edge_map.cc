#include <cloak/base/row_kernel.h>
#include <cloak/parts/edge_map.h>
#include <cloak/parts/spline_weights.h>

namespace cloak
{
  double EdgeMap::Support::move(const Vector &x) const
  {
    double sum = 0;
    for (int k = 0; k < 4; ++k)
      sum += weights[k] * x[variables[k]];
    return sum;
  }

  EdgeMap::EdgeMap(const std::vector<Point> &points, const Polygons &outlines, const Polygons &room,
                   const double feature, const double limit)
    : edges(outlines), unit(limit / full_step), distances(points.size())
  {
    constexpr double features_per_knot = 0.9;
    std::vector<double> masses;
    for (const Polygon &loop : outlines)
    {
      const double length = perimeter(loop) / feature;
      const int n = std::max(4, static_cast<int>(std::lround(length / features_per_knot)));
      masses.insert(masses.end(), n, length / n);
      first_variable.push_back(count(masses));
    }
    bounds.mass = as_vector(masses);
    bound(room, feature, limit);

    for (int i = 0; i < count(distances); ++i)
    {
      const EdgePlace place = edges.nearest(points[i]);
      distances[i] = place.signed_distance();
      supports.push_back(support_of(place.loop, place.edge + place.along));
    }
  }

  EdgeMap::Support EdgeMap::support_of(const int loop, const double corner) const
  {
    const int n = first_variable[loop + 1] - first_variable[loop];
    const double place = corner * n / count(edges.loops()[loop]);
    const SplineWeights spline(place - std::floor(place));
    Support support{};
    for (int k = 0; k < 4; ++k)
    {
      support.variables[k] = first_variable[loop] + (static_cast<int>(place) + n + k - 1) % n;
      support.weights[k] = unit * spline.values[k];
    }
    return support;
  }

  void EdgeMap::bound(const Polygons &room, const double feature, const double limit)
  {
    // This is wider than tidied() asks, so that it has nothing to cut.
    const double width = 1.12 * feature;
    const EdgeIndex walls(room);
    bounds.lowers.resize(bounds.mass.size(), -full_step);
    bounds.uppers.resize(bounds.mass.size(), full_step);
    for (int l = 0; l < count(edges.loops()); ++l)
      for (int i = 0; i < count(edges.loops()[l]); ++i)
      {
        const Point &corner = edges.loops()[l][i];
        const Point normal = corner_normal(edges.loops()[l], i);
        // The slack is inward and then outward. An edge shares it with the one that faces it.
        std::array slack{limit, room.empty() ? limit : walls.nearest(corner).signed_distance()};
        for (const EdgePlace &other : edges.within(corner, width + 2 * limit))
          if (const Polygon &loop = edges.loops()[other.loop];
              dot(edge_normal(loop, other.edge), normal) < -0.7)
          {
            double &side = slack[dot(loop[other.edge] - corner, normal) > 0 ? 1 : 0];
            side = std::min(side, (other.distance - width) / 2);
          }
        const Support support = support_of(l, i);
        for (int k = 0; k < 4; ++k)
          if (const int v = support.variables[k]; support.weights[k] > 0.1 * unit)
          {
            bounds.lowers[v] = std::max(bounds.lowers[v], -std::max(0., slack[0]) / unit);
            bounds.uppers[v] = std::min(bounds.uppers[v], std::max(0., slack[1]) / unit);
          }
      }
  }

  Vector EdgeMap::material(const Vector &x)
  {
    AssertDimension(count(x), first_variable.back());
    Vector m = distances;
    for (int i = 0; i < count(m); ++i)
      m[i] += supports[i].move(x);
    return m;
  }

  Matrix EdgeMap::pull_back(const Matrix &loads) const
  {
    Matrix result(first_variable.back(), loads.columns());
    for (int i = 0; i < loads.rows(); ++i)
      for (int k = 0; k < 4; ++k)
        combine_rows(&supports[i].weights[k], &i, 1, loads.data(), loads.columns(),
                     result.row_data(supports[i].variables[k]), true);
    return result;
  }

  Polygons EdgeMap::outlines(const Vector &x) const
  {
    Polygons moved = edges.loops();
    for (int l = 0; l < count(moved); ++l)
      for (int i = 0; i < count(moved[l]); ++i)
        moved[l][i] += support_of(l, i).move(x) * corner_normal(edges.loops()[l], i);
    return moved;
  }
} // namespace cloak
