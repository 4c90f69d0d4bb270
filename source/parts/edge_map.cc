#include <cloak/base/row_kernel.h>
#include <cloak/parts/edge_map.h>
#include <cloak/parts/spline_weights.h>

namespace cloak
{
  double EdgeMap::Stencil::move(const Vector &x) const
  {
    double sum = 0;
    for (int k = 0; k < 4; ++k)
      sum += weights[k] * x[variables[k]];
    return sum;
  }

  EdgeMap::EdgeMap(const std::vector<Point> &points, const Polygons &outlines,
                   const PartRoom &rules, const double feature, const double limit)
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
      std::vector<bool> &held = is_held.emplace_back(loop.size());
      for (int i = 0; i < count(loop); ++i)
        if (rules.support.is_contact(loop, i))
          held[i] = held[(i + 1) % count(loop)] = true;
    }
    bounds.mass = as_vector(masses);
    bound(rules, feature, limit);

    const EdgeIndex free_edges(outlines, [&](const int l, const int i)
                               { return !rules.support.is_contact(outlines[l], i); });
    for (int i = 0; i < count(distances); ++i)
    {
      EdgePlace place = edges.nearest(points[i]);
      if (is_held[place.loop][place.edge])
      {
        const bool is_inside = place.inside;
        place = free_edges.nearest(points[i]);
        place.inside = is_inside;
      }
      distances[i] = place.signed_distance();
      stencils.push_back(stencil_of(place.loop, place.edge + place.along));
    }
  }

  EdgeMap::Stencil EdgeMap::stencil_of(const int loop, const double corner) const
  {
    const int n = first_variable[loop + 1] - first_variable[loop];
    const double place = corner * n / count(edges.loops()[loop]);
    const SplineWeights spline(place - std::floor(place));
    Stencil stencil{};
    for (int k = 0; k < 4; ++k)
    {
      stencil.variables[k] = first_variable[loop] + (static_cast<int>(place) + n + k - 1) % n;
      stencil.weights[k] = unit * spline.values[k];
    }
    return stencil;
  }

  void EdgeMap::bound(const PartRoom &rules, const double feature, const double limit)
  {
    // This is wider than tidied() asks, so that it has nothing to cut.
    const double width = 1.12 * feature;
    const EdgeIndex walls(rules.room);
    const EdgeIndex &support = rules.support.edges();
    bounds.lowers.resize(bounds.mass.size(), -full_step);
    bounds.uppers.resize(bounds.mass.size(), full_step);
    for (int l = 0; l < count(edges.loops()); ++l)
      for (int i = 0; i < count(edges.loops()[l]); ++i)
      {
        if (is_held[l][i])
          continue;
        const Point &corner = edges.loops()[l][i];
        const Point normal = corner_normal(edges.loops()[l], i);
        // The slack is inward and then outward. An edge shares it with the one that faces it.
        std::array slack{limit,
                         rules.room.empty() ? limit : walls.nearest(corner).signed_distance()};
        for (const EdgePlace &other : support.within(corner, width + limit))
          if (const Polygon &loop = support.loops()[other.loop];
              dot(edge_normal(loop, other.edge), normal) < -0.7 &&
              dot(loop[other.edge] - corner, edge_normal(loop, other.edge)) < 0)
            slack[1] = std::min(slack[1], other.distance - width);
        for (const EdgePlace &other : edges.within(corner, width + 2 * limit))
          if (const Polygon &loop = edges.loops()[other.loop];
              dot(edge_normal(loop, other.edge), normal) < -0.7)
          {
            double &side = slack[dot(loop[other.edge] - corner, normal) > 0 ? 1 : 0];
            side = std::min(side, (other.distance - width) / 2);
          }
        const Stencil stencil = stencil_of(l, i);
        for (int k = 0; k < 4; ++k)
          if (const int v = stencil.variables[k]; stencil.weights[k] > 0.1 * unit)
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
      m[i] += stencils[i].move(x);
    return m;
  }

  Matrix EdgeMap::pull_back(const Matrix &loads) const
  {
    Matrix result(first_variable.back(), loads.columns());
    for (int i = 0; i < loads.rows(); ++i)
      for (int k = 0; k < 4; ++k)
        combine_rows(&stencils[i].weights[k], &i, 1, loads.data(), loads.columns(),
                     result.row_data(stencils[i].variables[k]), true);
    return result;
  }

  Polygons EdgeMap::outlines(const Vector &x) const
  {
    Polygons moved = edges.loops();
    for (int l = 0; l < count(moved); ++l)
      for (int i = 0; i < count(moved[l]); ++i)
        if (!is_held[l][i])
          moved[l][i] += stencil_of(l, i).move(x) * corner_normal(edges.loops()[l], i);
    return moved;
  }
} // namespace cloak
