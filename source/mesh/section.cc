#include <cloak/geometry/ground.h>
#include <cloak/mesh/section.h>

namespace cloak
{
  namespace
  {
    /// A corner of a section lies on the edge between two vertices, or in 2D on one of them.
    using CornerKey = std::pair<int, int>;

    Point place_of(const CornerKey &key, const CoarseMesh &mesh, const double z)
    {
      const Point &a = mesh.vertices[key.first];
      const Point &b = mesh.vertices[key.second];
      const Point x = key.first == key.second ? a : Point(a + (z - a[2]) / (b[2] - a[2]) * (b - a));
      return {x[0], x[1]};
    }

    /// Returns the corners of a cell's section, counter-clockwise.
    std::vector<CornerKey> corners_in_plane(const CoarseMesh &mesh, const int c, const double z)
    {
      const int *v = mesh.cell(c);
      if (mesh.domain.dimension == 2)
        return {{v[0], v[0]}, {v[1], v[1]}, {v[3], v[3]}, {v[2], v[2]}};
      std::vector<CornerKey> keys;
      Point sum;
      for (unsigned int i = 0; i < 8; ++i)
        for (const unsigned int step : {1U, 2U, 4U})
          if ((i & step) == 0 &&
              (mesh.vertices[v[i]][2] > z) != (mesh.vertices[v[i + step]][2] > z))
            sum += place_of(keys.emplace_back(std::minmax(v[i], v[i + step])), mesh, z);
      const auto angle = [&](const CornerKey &key)
      { return angle_of(place_of(key, mesh, z) - sum / count(keys)); };
      std::sort(keys.begin(), keys.end(),
                [&](const CornerKey &a, const CornerKey &b) { return angle(a) < angle(b); });
      return keys;
    }
  } // namespace

  Polygons section_of(const CoarseMesh &mesh, const std::vector<int> &cells, const double z)
  {
    // A symmetric mesh has faces in its middle plane.
    const double level = z + 1e-6 * norm(bounding_box(mesh.vertices).extent());
    // The edge between two cells is run through in both directions, and cancels.
    std::multimap<CornerKey, CornerKey> links;
    for (const int c : cells)
    {
      const std::vector<CornerKey> keys = corners_in_plane(mesh, c, level);
      for (int i = 0; i < count(keys); ++i)
      {
        const CornerKey &to = keys[(i + 1) % count(keys)];
        const auto [first, end] = links.equal_range(to);
        if (const auto back =
              std::find_if(first, end, [&](const auto &link) { return link.second == keys[i]; });
            back != end)
          links.erase(back);
        else
          links.emplace(keys[i], to);
      }
    }
    Polygons loops;
    while (!links.empty())
    {
      Polygon &loop = loops.emplace_back();
      for (auto link = links.begin(); link != links.end();)
      {
        loop.push_back(place_of(link->first, mesh, level));
        link = links.find(links.extract(link).mapped());
      }
    }
    return loops;
  }

  std::vector<PlaneRegion> pictured_regions(const CoarseMesh &mesh,
                                            const std::vector<PlaneRegion> &named,
                                            const Filling &obstacle)
  {
    const Domain &domain = mesh.domain;
    const auto section = [&](const auto &is_wanted)
    {
      std::vector<int> cells;
      for (int c = 0; c < mesh.n_cells(); ++c)
        if (is_wanted(mesh.regions[c]))
          cells.push_back(c);
      return section_of(mesh, cells, domain.centre()[2]);
    };
    Polygons cloak = section([](const Region region) { return region == Region::cloak; });
    const Polygons open = section([](const Region region) { return fluid_of(region) < 0; });
    const double sliver = 1e-6 * norm(domain.outer.extent());
    Polygons bodies = without(grown_union(sealed(open, domain), -sliver, sliver), open);
    if (mesh.ball_radius > 0)
    {
      const auto disk = [&](const double radius)
      { return above_ground({disk_polygon({}, radius, 180)}, domain); };
      double radius = 0;
      for (const Polygon &loop : bodies)
        for (const Point &corner : loop)
          radius = std::max(radius, norm(corner));
      bodies = radius > 0 ? disk(radius) : Polygons();
      cloak = without(disk(mesh.ball_radius), bodies);
    }

    std::vector<PlaneRegion> regions{{{"cloak", Filling::cloak}, cloak}};
    std::copy_if(named.begin(), named.end(), std::back_inserter(regions),
                 [](const PlaneRegion &region) { return region.filling.kind != Filling::cloak; });
    regions.push_back(
      {obstacle,
       without_slivers(without(bodies, grown_union(union_of(named, {Filling::wall, Filling::fluid}),
                                                   sliver, sliver)),
                       sliver)});
    return regions;
  }
} // namespace cloak
