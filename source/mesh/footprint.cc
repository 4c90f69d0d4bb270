#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/ground.h>
#include <cloak/mesh/footprint.h>

#include <set>

namespace cloak
{
  namespace
  {
    /// Maps a vertex to the next one, and to whether the edge between them is a wall of the host.
    using Links = std::multimap<int, std::pair<int, bool>>;

    Polygons chained(Links links, const std::vector<Point> &vertices)
    {
      // A chain that starts on the ground also ends there, and closes along it.
      std::set<int> feet;
      for (const auto &[from, link] : links)
        feet.insert(from);
      for (const auto &[from, link] : links)
        feet.erase(link.first);
      Polygons loops;
      while (!links.empty())
      {
        Polygon loop;
        bool meets_host = false;
        const bool is_open = !feet.empty();
        for (auto link = is_open ? links.find(feet.extract(feet.begin()).value()) : links.begin();
             link != links.end();)
        {
          const auto [to, is_hosts] = link->second;
          loop.push_back(vertices[link->first]);
          meets_host = meets_host || is_hosts;
          links.erase(link);
          link = links.find(to);
          if (is_open && link == links.end())
            loop.push_back(vertices[to]);
        }
        if (std::abs(signed_area(loop)) < 1e-9 * std::pow(perimeter(loop), 2))
          throw InputError("Geometry/Mesh file: the wall at " + point_text(loop[0], 2) +
                           " has no thickness, and so cannot be meshed again around the cloak's "
                           "parts. Give it one.");
        // A wall of the host is in both sets of loops, and must have the same corners in each.
        loops.push_back(meets_host ? loop : simplified(loop, 1e-9 * perimeter(loop)));
      }
      return loops;
    }
  } // namespace

  Footprint::Footprint(const CoarseMesh &mesh, const double wavelength) : domain(mesh.domain)
  {
    AssertDimension(domain.dimension, 2);
    const auto refuse = [](const std::string &what)
    {
      throw InputError(
        "Geometry: solid parts and outlines are judged on a new mesh, which cannot have " + what +
        ".");
    };
    if (!mesh.fluid_sizes.empty())
      refuse("another fluid");
    if (domain.is_round)
      refuse("a round domain");
    wall = mesh.boundary_ids.empty() ? wall : mesh.boundary_ids.begin()->second;
    for (const auto &[key, id] : mesh.boundary_ids)
      if (id != wall || mesh.is_on_ground(key))
        refuse("walls of several kinds");

    if (mesh.ball_radius > 0)
    {
      const auto circle = [&](const double radius, const double corners_per_wavelength)
      {
        const double quarter =
          std::ceil(std::max(24., pi / 2 * radius / wavelength * corners_per_wavelength));
        return above_ground({disk_polygon({}, radius, 4 * static_cast<int>(quarter))}, domain);
      };
      envelope = circle(mesh.ball_radius, 5);
      if (mesh.has_round_obstacle)
        obstacle = circle(norm(mesh.vertices[mesh.boundary_ids.begin()->first[3]]), 14);
      return;
    }

    // Each cell lies to the left of its edges.
    std::map<std::pair<int, int>, bool> in_cloak;
    constexpr std::array<int, 5> around{0, 1, 3, 2, 0};
    for (int c = 0; c < mesh.n_cells(); ++c)
      for (int k = 0; k < 4; ++k)
        in_cloak[{mesh.cell(c)[around[k]], mesh.cell(c)[around[k + 1]]}] =
          mesh.regions[c] == Region::cloak;
    Links walls;
    Links rim;
    for (const auto &[edge, is_cloaks] : in_cloak)
    {
      const auto [from, to] = edge;
      const bool is_wall =
        mesh.boundary_ids.count({-1, -1, std::min(from, to), std::max(from, to)}) > 0;
      if (is_wall)
        walls.insert({to, {from, !is_cloaks}});
      const auto other = in_cloak.find({to, from});
      if (!is_cloaks && (is_wall || (other != in_cloak.end() && other->second)))
        rim.insert({to, {from, is_wall}});
    }
    obstacle = above_ground(chained(walls, mesh.vertices), domain);
    envelope = above_ground(chained(rim, mesh.vertices), domain);
  }

  Polygons Footprint::obstacle_and_ground() const
  {
    return domain.has_ground() ? united(obstacle, ground_of(domain)) : obstacle;
  }

  double Footprint::thickness() const
  {
    const Polygons region = cloak();
    double length = 0;
    for (const Polygon &loop : region)
      length += perimeter(loop);
    return 2 * area_of(region) / length;
  }
} // namespace cloak
