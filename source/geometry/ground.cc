#include <cloak/geometry/ground.h>

namespace cloak
{
  namespace
  {
    Polygons settled(Polygons region, const Domain &domain)
    {
      for (Polygon &loop : region)
        for (Point &corner : loop)
          if (domain.is_on_ground(corner) && domain.is_on_ground(domain.mirror_image(corner)))
            corner[1] = domain.ground_level();
      return region;
    }

    /// A contact in one point would pinch the fluid, so such a corner becomes a short edge.
    Polygons with_feet(const Polygons &region, const Domain &domain)
    {
      const auto height = [&](const Point &point) { return point[1] - domain.ground_level(); };
      Polygons result;
      for (const Polygon &loop : region)
      {
        Polygon &footed = result.emplace_back();
        for (int i = 0; i < count(loop); ++i)
        {
          const Point back = loop[(i + count(loop) - 1) % count(loop)] - loop[i];
          const Point ahead = loop[(i + 1) % count(loop)] - loop[i];
          if (height(loop[i]) != 0 || back[1] <= 0 || ahead[1] <= 0)
          {
            footed.push_back(loop[i]);
            continue;
          }
          const Point half_foot{
            std::copysign(0.01 * std::min(norm(back), norm(ahead)), cross(ahead, back)[2]), 0};
          footed.insert(footed.end(), {loop[i] - half_foot, loop[i] + half_foot});
        }
      }
      return result;
    }
  } // namespace

  Polygons ground_of(const Domain &domain)
  {
    if (!domain.has_ground())
      return {};
    Box below = domain.with_image(domain.observed);
    below.upper[1] = domain.ground_level();
    return {box_polygon(below)};
  }

  Polygons above_ground(const Polygons &region, const Domain &domain)
  {
    if (!domain.has_ground() || region.empty())
      return region;
    Box above = box_of(region).grown(norm(box_of(region).extent()), 2);
    if (above.upper[1] <= domain.ground_level())
      return {};
    above.lower[1] = domain.ground_level();
    return settled(intersected(with_feet(settled(region, domain), domain), {box_polygon(above)}),
                   domain);
  }

  Polygons sealed(const Polygons &bodies, const Domain &domain)
  {
    if (!domain.has_ground())
      return filled(bodies);
    return above_ground(
      filled(united(with_feet(settled(bodies, domain), domain), ground_of(domain))), domain);
  }
} // namespace cloak
