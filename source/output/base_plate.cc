#include <cloak/base/dense.h>
#include <cloak/geometry/plane_regions.h>
#include <cloak/mesh/outline_mesher.h>
#include <cloak/output/base_plate.h>
#include <cloak/output/drawings.h>

#include <set>

namespace cloak
{
  Polygons plate_with_parts(const Polygons &base, const Polygons &parts, const double thickness,
                            const double part_height)
  {
    Polygons covered = intersected(parts, base);
    Polygons open = without(base, parts);
    share_corners({&covered, &open});
    const auto key = [](const Point &from, const Point &to) {
      return std::array{from[0], from[1], to[0], to[1]};
    };
    std::set<std::array<double, 4>> edges;
    for (const Polygons *region : {&covered, &open})
      for (const Polygon &loop : *region)
        for (int i = 0; i < count(loop); ++i)
          edges.insert(key(loop[i], next(loop, i)));

    Polygons faces;
    const auto add = [&](const Polygons &more)
    { faces.insert(faces.end(), more.begin(), more.end()); };
    for (const auto &[region, top] :
         {std::pair(&covered, thickness + part_height), {&open, thickness}})
    {
      const Point up(0, 0, top);
      for (const Polygon &t : triangulate(*region))
        add({{t[2], t[1], t[0]}, {t[0] + up, t[1] + up, t[2] + up}});
      for (const Polygon &loop : *region)
        for (int i = 0; i < count(loop); ++i)
        {
          // An edge that only one of the two regions has is on the base's rim.
          if (edges.count(key(next(loop, i), loop[i])) == 0)
            add(wall_along(loop[i], next(loop, i), 0, thickness));
          if (top > thickness)
            add(wall_along(loop[i], next(loop, i), thickness, top));
        }
    }
    return faces;
  }
} // namespace cloak
