#include <cloak/geometry/ground.h>
#include <cloak/mesh/layout.h>
#include <cloak/mesh/outline_mesher.h>

namespace cloak
{
  Layout::Layout(const Footprint &geometry, const Polygons &parts, const double longest_edge)
    : footprint(geometry), contact(1e-4 * longest_edge), obstacle(geometry.obstacle),
      all_edges(join(parts, longest_edge)), free_edges(bodies(), [&](const int loop, const int edge)
                                                       { return is_free(bodies()[loop], edge); })
  {
  }

  Polygons Layout::join(const Polygons &parts, const double longest_edge) const
  {
    Polygons loops;
    for (const Polygon &body : sealed(united(parts, footprint.obstacle), footprint.domain))
    {
      Polygon loop;
      for (int i = 0; i < count(body); ++i)
      {
        const Point span = next(body, i) - body[i];
        const double pieces = norm(span) < contact ? 0
                              : is_free(body, i)   ? std::ceil(norm(span) / longest_edge)
                                                   : 1;
        for (int k = 0; k < pieces; ++k)
          loop.push_back(body[i] + k / pieces * span);
      }
      if (loop.size() > 2)
        loops.push_back(loop);
    }
    return loops;
  }

  std::vector<Point> Layout::corners() const
  {
    std::vector<Point> all;
    for (const Polygon &loop : bodies())
      all.insert(all.end(), loop.begin(), loop.end());
    return all;
  }

  Vector Layout::signed_distances(const std::vector<Point> &points) const
  {
    const double farthest = norm(box_of(footprint.envelope).extent());
    Vector distances(points.size());
    for (int i = 0; i < count(points); ++i)
    {
      const EdgePlace wall = all_edges.nearest(points[i]);
      // The mesh that holds the point may reach a little into the obstacle's polygon.
      const bool is_bare_wall = wall.loop >= 0 && !is_free(bodies()[wall.loop], wall.edge);
      const double distance =
        std::min(farthest, is_bare_wall ? free_edges.nearest(points[i]).distance : wall.distance);
      const bool is_foot = is_bare_wall &&
                           footprint.domain.is_on_ground(bodies()[wall.loop][wall.edge]) &&
                           footprint.domain.is_on_ground(next(bodies()[wall.loop], wall.edge)) &&
                           !obstacle.nearest(points[i]).inside;
      distances[i] = wall.inside && (!is_bare_wall || is_foot) ? distance : -distance;
    }
    return distances;
  }

  bool Layout::is_loose(const int loop) const
  {
    const Domain &domain = footprint.domain;
    return std::none_of(bodies()[loop].begin(), bodies()[loop].end(),
                        [&](const Point &corner)
                        {
                          return obstacle.nearest(corner).distance < contact ||
                                 (domain.has_floor() && domain.is_on_ground(corner));
                        });
  }

  std::vector<Point> Layout::corner_motion() const
  {
    std::vector<Point> motion;
    for (int l = 0; l < count(bodies()); ++l)
      for (int i = 0, n = count(bodies()[l]); i < n; ++i)
      {
        const Polygon &loop = bodies()[l];
        const std::array normals{edge_normal(loop, i + n - 1), edge_normal(loop, i)};
        const std::array free{is_free(loop, (i + n - 1) % n), is_free(loop, i)};
        // Sharp corners and glancing contacts would run far away, and are held back.
        constexpr double least = 0.2;
        if (free[0] && free[1])
          motion.emplace_back(-1 / std::max(least, 1 + dot(normals[0], normals[1])) *
                              (normals[0] + normals[1]));
        else if (free[0] || free[1])
        {
          const Point along_obstacle = cross(normals[free[0] ? 1 : 0], Point(0, 0, 1));
          const double sine = dot(along_obstacle, normals[free[0] ? 0 : 1]);
          motion.emplace_back(-sine / std::max(least * least, sine * sine) * along_obstacle);
        }
        else
          motion.emplace_back();
      }
    return motion;
  }

  Matrix Layout::corner_shifts(const Matrix &inward) const
  {
    const std::vector<Point> motion = corner_motion();
    AssertDimension(inward.rows(), count(motion));
    Matrix shifts(2 * inward.rows(), inward.columns());
    for (int row = 0; row < shifts.rows(); ++row)
      shifts.row(row) = motion[row / 2][row % 2] * inward.row(row / 2);
    return shifts;
  }

  Polygons Layout::displaced(const Vector &shifts) const
  {
    AssertDimension(shifts.size(), 2 * corners().size());
    Polygons moved;
    for (int l = 0, first = 0; l < count(bodies()); first += count(bodies()[l++]))
    {
      // An edge that has shrunk past nothing would turn a piece inside out, and is dropped.
      const Polygon &loop = bodies()[l];
      const auto at = [&](const int i) -> Point
      {
        const int row = 2 * (first + i);
        return loop[i] + Point(shifts[row], shifts[row + 1]);
      };
      Polygon kept;
      for (int i = 0, n = count(loop); i < n; ++i)
        if (dot(at((i + 1) % n) - at(i), next(loop, i) - loop[i]) > 0)
          kept.push_back(at(i));
      for (const Polygon &piece : united({kept}))
        moved.push_back(piece);
    }
    return moved;
  }

  CoarseMesh Layout::make_mesh(const Resolution &resolution) const
  {
    // A sample of the error may push a part out of the observed box, and the PML must stay clear of
    // it.
    Box undamped = footprint.domain.observed;
    double excess = -HUGE_VAL;
    for (const Point &corner : corners())
      excess = std::max(excess, footprint.domain.beyond(undamped, corner));
    if (excess > -1e-3 * resolution.cloak_size)
      undamped = footprint.domain.grown(undamped, excess + resolution.cloak_size);
    const Domain domain =
      Domain::around(undamped, *resolution.pml_thickness, 2, footprint.domain.ground);

    const double rounding = 1e-8 * norm(undamped.extent());
    const Polygons cloak = without_slivers(without(footprint.envelope, bodies()), rounding);
    CoarseMesh mesh = mesh_regions({{without(cloak, second_material), Region::cloak},
                                    {intersected(cloak, second_material), Region::cloak}},
                                   without_slivers(united(footprint.envelope, bodies()), rounding),
                                   bodies(), domain, resolution, "the parts");
    mesh.domain.observed = footprint.domain.observed;
    mesh.mark_obstacle([&](const int cell, int) { return mesh.regions[cell] != Region::pml; });
    for (auto &[key, id] : mesh.boundary_ids)
      id = is_obstacles(0.5 * (mesh.vertices[key[2]] + mesh.vertices[key[3]])) ? footprint.wall
                                                                               : part_boundary;
    return mesh;
  }
} // namespace cloak
