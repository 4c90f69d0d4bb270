#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/geometry/polygons.h>
#include <cloak/geometry/spatial_index.h>

namespace cloak
{
  namespace
  {

    double side(const Point &a, const Point &b, const Point &point)
    {
      return cross(b - a, point - a)[2];
    }

    double distance_to_segment(const Point &point, const Point &a, const Point &b)
    {
      const double along =
        std::clamp(dot(point - a, b - a) / std::max(dot(b - a, b - a), 1e-300), 0., 1.);
      return norm(point - (a + along * (b - a)));
    }

    /// Returns where the segments ab and cd meet, if they do. Their bounding boxes must overlap.
    std::optional<Point> meeting(const Point &a, const Point &b, const Point &c, const Point &d)
    {
      const double of_c = side(a, b, c);
      const double of_d = side(a, b, d);
      if (of_c * of_d > 0 || side(c, d, a) * side(c, d, b) > 0)
        return {};
      return of_c == of_d ? c : c + (of_c / (of_c - of_d)) * (d - c);
    }
  } // namespace

  std::optional<Crossing> find_crossing(const std::vector<Polygon> &polygons)
  {
    std::vector<Box> boxes;
    std::vector<std::pair<int, int>> edges;
    for (int p = 0; p < count(polygons); ++p)
      for (int i = 0; i < count(polygons[p]); ++i)
      {
        boxes.push_back(bounding_box(std::array{polygons[p][i], next(polygons[p], i)}));
        edges.emplace_back(p, i);
      }
    const SpatialIndex index(boxes);
    constexpr double most_pairs = 5e7;
    double pairs = 0;
    for (int e = 0; e < count(edges); ++e)
      for (const int f : index.overlapping(boxes[e]))
      {
        if (++pairs > most_pairs)
          throw InputError("Geometry/Outline files: the outline is too jagged to check. Smooth it, "
                           "or use fewer points.");
        const auto [p, i] = edges[e];
        const auto [q, j] = edges[f];
        const int n = count(polygons[p]);
        const Point &a = polygons[p][i];
        const Point &b = next(polygons[p], i);
        const Point &d = next(polygons[q], j);
        std::optional<Point> place;
        if (p == q && j == (i + 1) % n)
        {
          if (side(a, b, d) == 0 && dot(b - a, d - b) < 0)
            place = b;
        }
        else if (f > e && (p != q || i != (j + 1) % n))
          place = meeting(a, b, polygons[q][j], d);
        if (place)
          return Crossing{{p, q}, {i, j}, *place};
      }
    return {};
  }

  bool contains(const Polygon &polygon, const Point &point)
  {
    bool inside = false;
    for (int i = 0; i < count(polygon); ++i)
    {
      const Point &a = polygon[i];
      const Point &b = next(polygon, i);
      if ((a[1] > point[1]) != (b[1] > point[1]) && (side(a, b, point) > 0) == (b[1] > a[1]))
        inside = !inside;
    }
    return inside;
  }

  double perimeter(const Polygon &polygon)
  {
    double length = 0;
    for (int i = 0; i < count(polygon); ++i)
      length += norm(next(polygon, i) - polygon[i]);
    return length;
  }

  Polygon simplified(const Polygon &polygon, const double tolerance)
  {
    // Douglas and Peucker's method, from the leftmost point so that the file's first point does not
    // matter.
    Polygon ring = polygon;
    std::rotate(ring.begin(),
                std::min_element(ring.begin(), ring.end(),
                                 [](const Point &a, const Point &b)
                                 { return std::pair(a[0], a[1]) < std::pair(b[0], b[1]); }),
                ring.end());
    ring.push_back(ring.front());
    Polygon kept;
    std::vector<std::pair<int, int>> stretches{{0, count(polygon)}};
    while (!stretches.empty())
    {
      const auto [first, last] = stretches.back();
      stretches.pop_back();
      int farthest = first;
      double distance = tolerance;
      for (int i = first + 1; i < last; ++i)
        if (const double d = distance_to_segment(ring[i], ring[first], ring[last]);
            d > distance * (1 + 1e-9))
        {
          distance = d;
          farthest = i;
        }
      if (farthest == first)
        kept.push_back(ring[first]);
      else
        stretches.insert(stretches.end(), {{farthest, last}, {first, farthest}});
    }
    return kept;
  }

  Point edge_normal(const Polygon &polygon, const int edge)
  {
    const Point along = next(polygon, edge) - polygon[edge % count(polygon)];
    return Point(along[1], -along[0]).normalized();
  }

  Point corner_normal(const Polygon &polygon, const int corner)
  {
    return (edge_normal(polygon, corner + count(polygon) - 1) + edge_normal(polygon, corner))
      .normalized();
  }

  double turn_at(const Polygon &polygon, const int corner)
  {
    const Point before = edge_normal(polygon, corner + count(polygon) - 1);
    const Point after = edge_normal(polygon, corner);
    return std::atan2(cross(before, after)[2], dot(before, after));
  }

  Polygon disk_polygon(const Point &centre, const double radius, const int n)
  {
    const double stretch = std::sqrt(2 * pi / n / std::sin(2 * pi / n));
    Polygon polygon;
    for (int i = 0; i < n; ++i)
      polygon.push_back(centre + stretch * radius * direction_at(360. * i / n));
    return polygon;
  }
} // namespace cloak
