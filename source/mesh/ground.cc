#include <cloak/mesh/ground.h>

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
    return settled(intersected(settled(region, domain), {box_polygon(above)}), domain);
  }

  Polygons sealed(const Polygons &bodies, const Domain &domain)
  {
    if (!domain.has_ground())
      return filled(bodies);
    return above_ground(filled(united(settled(bodies, domain), ground_of(domain))), domain);
  }
} // namespace cloak
