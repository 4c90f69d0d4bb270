#include <cloak/base/dense.h>
#include <cloak/geometry/triangle_surface.h>

namespace cloak
{
  namespace
  {
    Point nearest_on_facet(const Facet &facet, const Point &x)
    {
      const Point normal = area_vector(facet);
      bool is_over_facet = normal.squaredNorm() > 0;
      Point best = facet[0];
      for (int k = 0; k < 3; ++k)
      {
        const Point edge = facet[(k + 1) % 3] - facet[k];
        is_over_facet = is_over_facet && dot(cross(edge, x - facet[k]), normal) >= 0;
        const Point on_edge =
          facet[k] + std::clamp(dot(x - facet[k], edge) / edge.squaredNorm(), 0., 1.) * edge;
        best = (x - on_edge).squaredNorm() < (x - best).squaredNorm() ? on_edge : best;
      }
      return is_over_facet ? x - dot(x - facet[0], normal) / normal.squaredNorm() * normal : best;
    }

    /// Returns where a segment passes through a facet, by more than rounding.
    std::optional<Point> piercing(const Point &from, const Point &to, const Facet &facet)
    {
      const Point normal = area_vector(facet).normalized();
      const double before = dot(from - facet[0], normal);
      const double after = dot(to - facet[0], normal);
      const double slack = 1e-5 * norm(to - from);
      if (std::min(before, after) > -slack || std::max(before, after) < slack)
        return {};
      const Point x = from + before / (before - after) * (to - from);
      for (int k = 0; k < 3; ++k)
        if (dot(cross(facet[(k + 1) % 3] - facet[k], x - facet[k]), normal) < 0)
          return {};
      return x;
    }

    std::vector<Box> facet_boxes(const TriangleSurface &surface)
    {
      std::vector<Box> boxes(surface.triangles.size());
      for (int t = 0; t < count(boxes); ++t)
        boxes[t] = bounding_box(surface.facet(t));
      return boxes;
    }
  } // namespace

  double TriangleSurface::area() const
  {
    double sum = 0;
    for (int t = 0; t < count(triangles); ++t)
      sum += norm(area_vector(facet(t)));
    return sum;
  }

  double TriangleSurface::volume() const
  {
    double sum = 0;
    for (int t = 0; t < count(triangles); ++t)
      sum += dot(area_vector(facet(t)), facet(t)[0] - vertices[0]) / 3;
    return sum;
  }

  SurfaceIndex::SurfaceIndex(TriangleSurface triangles)
    : surface(std::move(triangles)), boxes(facet_boxes(surface)), index(boxes)
  {
  }

  Point SurfaceIndex::nearest(const Point &x) const
  {
    Point best = nearest_on_facet(surface.facet(index.nearest(x)), x);
    for (const int t : index.overlapping(Box{x, x}.grown(norm(best - x), 3)))
    {
      const double least =
        (boxes[t].lower - x).cwiseMax(x - boxes[t].upper).cwiseMax(0).squaredNorm();
      if (least >= (best - x).squaredNorm())
        continue;
      const Point candidate = nearest_on_facet(surface.facet(t), x);
      best = (candidate - x).squaredNorm() < (best - x).squaredNorm() ? candidate : best;
    }
    return best;
  }

  std::optional<Point> SurfaceIndex::crossing() const
  {
    for (int t = 0; t < count(boxes); ++t)
    {
      const std::array<int, 3> &own = surface.triangles[t];
      const Facet facet = surface.facet(t);
      for (const int other : index.overlapping(boxes[t]))
      {
        const std::array<int, 3> &corners = surface.triangles[other];
        if (std::find_first_of(own.begin(), own.end(), corners.begin(), corners.end()) != own.end())
          continue;
        for (int k = 0; k < 3; ++k)
          if (auto x = piercing(facet[k], facet[(k + 1) % 3], surface.facet(other)))
            return x;
      }
    }
    return {};
  }
} // namespace cloak
