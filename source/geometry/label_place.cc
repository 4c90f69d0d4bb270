#include <cloak/geometry/edge_index.h>
#include <cloak/geometry/label_place.h>

#include <map>

namespace cloak
{
  Disk roomiest_place(const Polygons &region)
  {
    const EdgeIndex edges(region);
    Disk best{region.at(0).at(0), 0};
    // Squares are halved in the order of the largest radius that a centre in them could have.
    std::multimap<double, Disk, std::greater<>> squares;
    const auto add = [&](const Point &centre, const double half_width)
    {
      const double radius = edges.nearest(centre).signed_distance();
      if (radius > best.radius)
        best = {centre, radius};
      squares.emplace(radius + std::sqrt(2) * half_width, Disk{centre, half_width});
    };
    add(box_of(region).centre(), box_of(region).extent().maxCoeff() / 2);
    constexpr int most_steps = 3000;
    for (int step = 0; step < most_steps && squares.begin()->first > 1.1 * best.radius; ++step)
    {
      const auto [centre, half_width] = squares.extract(squares.begin()).mapped();
      for (const Point &corner : {Point(-1, -1), Point(1, -1), Point(-1, 1), Point(1, 1)})
        add(centre + half_width / 2 * corner, half_width / 2);
    }
    return best;
  }
} // namespace cloak
