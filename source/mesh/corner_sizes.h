#pragma once

#include <cloak/base/dense.h>
#include <cloak/geometry/domain.h>
#include <cloak/geometry/polygons.h>
#include <cloak/geometry/spatial_index.h>

namespace cloak::meshing
{
  constexpr double size_growth = 0.45;

  /// A size field that is small at sharp corners, where the wave is singular, and at short edges.
  class CornerSizes
  {
  public:
    CornerSizes(const std::vector<Polygon> &bodies, const double cloak_size, const Domain &domain)
      : largest(cloak_size)
    {
      for (const Polygon &body : bodies)
        for (int i = 0; i < count(body); ++i)
        {
          const Point before = body[i] - body[(i + count(body) - 1) % count(body)];
          const Point after = next(body, i) - body[i];
          double turn = std::atan2(cross(before, after)[2], dot(before, after)) * 180 / pi;
          if (domain.is_on_ground(body[i]))
            turn = domain.symmetry().bend_at_foot(turn);
          constexpr double degrees_per_halving = 24;
          corners.push_back(body[i]);
          sizes.push_back(
            std::min(cloak_size * std::exp2(-std::max(0., turn - 15) / degrees_per_halving),
                     2 * std::min(norm(before), norm(after))));
        }
      index.emplace(corners);
    }

    double operator()(const Point &point)
    {
      // Gmsh asks at many points close together, where only a few corners can matter.
      if (const double reach = 0.1 * largest; !(norm(point - centre) <= reach))
      {
        centre = point;
        nearby = index->overlapping(Box{point, point}.grown(largest / size_growth + reach, 2));
        const double bound = smallest_size(point) + 2 * size_growth * reach;
        nearby.erase(std::remove_if(nearby.begin(), nearby.end(),
                                    [&](const int i) { return size_from(i, point) > bound; }),
                     nearby.end());
      }
      return smallest_size(point);
    }

  private:
    double size_from(const int corner, const Point &point) const
    {
      return sizes[corner] + size_growth * norm(point - corners[corner]);
    }

    double smallest_size(const Point &point) const
    {
      double size = largest;
      for (const int i : nearby)
        size = std::min(size, size_from(i, point));
      return size;
    }
    double largest;
    std::vector<Point> corners;
    std::vector<double> sizes;
    std::optional<SpatialIndex> index;
    Point centre{HUGE_VAL, HUGE_VAL};
    std::vector<int> nearby;
  };
} // namespace cloak::meshing
