#include <cloak/base/dense.h>
#include <cloak/geometry/edge_index.h>

namespace cloak
{
  EdgeIndex::EdgeIndex(Polygons region, const std::function<bool(int, int)> &counts)
    : polygons(std::move(region))
  {
    std::vector<Box> boxes;
    for (int loop = 0; loop < count(polygons); ++loop)
      for (int edge = 0; edge < count(polygons[loop]); ++edge)
        if (counts(loop, edge))
        {
          boxes.push_back(
            bounding_box(std::array{polygons[loop][edge], next(polygons[loop], edge)}));
          edges.emplace_back(loop, edge);
        }
    index.emplace(boxes);
  }

  EdgePlace EdgeIndex::place_on(const int entry, const Point &point) const
  {
    const auto [loop, edge] = edges[entry];
    const Point offset = point - polygons[loop][edge];
    const Point span = next(polygons[loop], edge) - polygons[loop][edge];
    const double along = std::clamp(dot(offset, span) / dot(span, span), 0., 1.);
    return {loop, edge, along, norm(offset - along * span)};
  }

  EdgePlace EdgeIndex::nearest(const Point &point) const
  {
    if (edges.empty())
      return {};
    EdgePlace best = place_on(index->nearest(point), point);
    for (const int entry : index->overlapping(Box{point, point}.grown(best.distance, 2)))
      if (const EdgePlace place = place_on(entry, point); place.distance < best.distance)
        best = place;

    // At a corner, only the mean of the two normals tells the sides apart.
    const Polygon &loop = polygons[best.loop];
    const int corner = (best.edge + (best.along == 1 ? 1 : 0)) % count(loop);
    const Point normal =
      best.along > 0 && best.along < 1 ? edge_normal(loop, corner) : corner_normal(loop, corner);
    best.inside = dot(point - loop[corner], normal) < 0;
    return best;
  }

  std::vector<EdgePlace> EdgeIndex::within(const Point &point, const double radius) const
  {
    std::vector<EdgePlace> places;
    for (const int entry : index->overlapping(Box{point, point}.grown(radius, 2)))
      if (const EdgePlace place = place_on(entry, point); place.distance <= radius)
        places.push_back(place);
    return places;
  }
} // namespace cloak
