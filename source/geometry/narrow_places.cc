#include <cloak/base/dense.h>
#include <cloak/geometry/narrow_places.h>

namespace cloak
{
  namespace
  {
    /// Returns whether neither edge at a corner advances in the direction, and the direction leads
    /// out of the region (`side` = 1) or into it (-1).
    bool faces(const Polygon &loop, const int corner, const Point &direction, const double side)
    {
      const int n = count(loop);
      const auto approaches = [&](const int neighbour)
      { return dot(direction, (loop[neighbour % n] - loop[corner]).normalized()) > 1e-6; };
      return !approaches(corner + 1) && !approaches(corner + n - 1) &&
             side * dot(direction, corner_normal(loop, corner)) > 0;
    }
  } // namespace

  double narrowest_at_corners(const EdgeIndex &edges, const Across across, const double reach,
                              const std::function<bool(const Point &)> &counts)
  {
    const double side = across == Across::gap ? 1 : -1;
    double least = HUGE_VAL;
    for (const Polygon &loop : edges.loops())
      for (int corner = 0; corner < count(loop); ++corner)
      {
        if (side * turn_at(loop, corner) < -1e-6)
          continue;
        for (const EdgePlace &place : edges.within(loop[corner], std::min(least, reach)))
        {
          const Polygon &other = edges.loops()[place.loop];
          const int n = count(other);
          const bool is_own_edge =
            &other == &loop && (place.edge == corner || (place.edge + 1) % n == corner);
          if (is_own_edge || place.distance >= least || place.distance == 0)
            continue;
          const Point there =
            (1 - place.along) * other[place.edge] + place.along * next(other, place.edge);
          const Point back = (loop[corner] - there).normalized();
          const bool faces_back =
            place.along > 0 && place.along < 1
              ? side * dot(back, edge_normal(other, place.edge)) > 0
              : faces(other, (place.edge + (place.along > 0 ? 1 : 0)) % n, back, side);
          if (faces_back && faces(loop, corner, -1 * back, side) &&
              (counts(loop[corner]) || counts(there)))
            least = place.distance;
        }
      }
    return least;
  }
} // namespace cloak
