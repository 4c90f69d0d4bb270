// A plane model in the Gmsh library, from polygons to cells. Only the mesher includes this.
#pragma once

#include "gmsh_session.h"

#include "corner_sizes.h"

#include <cloak/base/errors.h>
#include <cloak/geometry/polygons.h>
#include <cloak/geometry/spatial_index.h>
#include <cloak/mesh/element_splitting.h>
#include <cloak/mesh/resolution.h>
#include <cloak/mesh/round_pml.h>

#include <gmsh.h>

#include <set>
#include <unordered_map>

namespace cloak::meshing
{
  namespace geo = gmsh::model::geo;

  /// Gmsh's edges scatter about the size asked for, so we ask for less than twice the final one.
  constexpr double size_before_splitting = 1.7;

  /// Splits the elements. There is no result if they fold over or share more than an edge.
  inline std::optional<CoarseMesh> to_cells(const ElementMesh &elements)
  {
    std::vector<Region> regions;
    for (const Element &element : elements.elements)
      regions.push_back(static_cast<Region>(element.entity));
    CoarseMesh mesh;
    try
    {
      mesh = to_coarse_mesh(elements, regions, true, "").cells;
    }
    catch (const InputError &)
    {
      return {};
    }
    // In a sound mesh, two cells run along their common edge in opposite directions.
    std::set<std::pair<int, int>> edges;
    constexpr std::array<int, 5> around{0, 1, 3, 2, 0};
    for (int c = 0; c < mesh.n_cells(); ++c)
      for (int k = 0; k < 4; ++k)
        if (!edges.emplace(mesh.cell(c)[around[k]], mesh.cell(c)[around[k + 1]]).second)
          return {};
    return mesh;
  }

  /// Builds the model about the origin and in units of the cloak's cell size, since Gmsh's
  /// tolerances are absolute.
  class Model
  {
  public:
    Model(const Domain &box, const Resolution &sizes)
      : domain(box), resolution(sizes), unit(sizes.cloak_size)
    {
      for (const auto &[option, value] : {std::pair("Mesh.Algorithm", 6),
                                          {"Mesh.RecombineAll", 1},
                                          {"Mesh.RecombinationAlgorithm", 0},
                                          {"Mesh.Smoothing", 3},
                                          {"Mesh.MeshSizeExtendFromBoundary", 1},
                                          {"Geometry.AutoCoherence", 0}})
        gmsh::option::setNumber(option, value);
      gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-9);
    }
    int add_loop(const Polygon &polygon)
    {
      std::vector<int> points;
      for (const Point &point : polygon)
        points.push_back(shared_point(point));
      std::vector<int> loop;
      for (int i = 0; i < count(points); ++i)
        if (const int from = points[i], to = points[(i + 1) % count(points)]; from != to)
          loop.push_back(lines.count({to, from}) > 0 ? -lines[{to, from}]
                         : lines.count({from, to}) > 0
                           ? lines[{from, to}]
                           : lines[{from, to}] = geo::addLine(from, to));
      return geo::addCurveLoop(loop);
    }

    /// Returns the polygon with the corners of earlier loops inserted where they lie on its edges.
    Polygon with_known_corners(const Polygon &polygon) const
    {
      Polygon result;
      for (int i = 0; i < count(polygon); ++i)
      {
        const Point &from = polygon[i];
        const Point &to = next(polygon, i);
        const Point direction = (to - from).normalized();
        std::map<double, Point> along{{0, from}};
        for (auto known = corners.lower_bound({std::min(from[0], to[0]) - slack, -HUGE_VAL});
             known != corners.end() && known->first.first < std::max(from[0], to[0]) + slack;
             ++known)
        {
          const Point point(known->first.first, known->first.second);
          if (const double t = dot(point - from, direction);
              t > 0 && t < norm(to - from) && norm(cross(point - from, direction)) < slack)
            along[t] = point;
        }
        for (const auto &[t, point] : along)
          result.push_back(point);
      }
      return result;
    }

    /// Each connected part becomes a surface.
    void add_region(const Polygons &polygons, const Region region)
    {
      for (const Polygons &part : connected_parts(polygons))
      {
        std::vector<int> loops;
        for (const Polygon &polygon : part)
          loops.push_back(add_loop(polygon));
        add_surface(loops, region);
      }
    }

    int add_surface(const std::vector<int> &loops, const Region region)
    {
      const int surface = geo::addPlaneSurface(loops);
      surfaces.emplace_back(surface, region);
      return surface;
    }

    /// Adds the PML as eight Cartesian patches, or five over a ground. Returns the loop around the
    /// host, whose sides later loops share too.
    int add_pml()
    {
      const std::array<Point, 4> stations{domain.outer.lower, domain.observed.lower,
                                          domain.observed.upper, domain.outer.upper};
      std::array<std::array<int, 4>, 4> points{};
      const int lowest = domain.has_ground() ? 1 : 0;
      for (int i = 0; i < 4; ++i)
        for (int j = lowest; j < 4; ++j)
          points[i][j] = add_point({stations[i][0], stations[j][1]});
      std::array<std::array<int, 4>, 3> along_x{};
      std::array<std::array<int, 4>, 3> along_y{};
      for (int i = 0; i < 3; ++i)
        for (int j = 0; j < 4; ++j)
        {
          if (j >= lowest)
            along_x[i][j] = add_even_line(points[i][j], points[i + 1][j], i == 1, 0);
          if (i >= lowest)
            along_y[i][j] = add_even_line(points[j][i], points[j][i + 1], i == 1, 1);
        }
      for (const int k : {1, 2})
      {
        for (const int j : {1, 2})
          corners[{stations[k][0], stations[j][1]}] = points[k][j];
        lines[{points[k][1], points[k][2]}] = along_y[1][k];
      }
      lines[{points[1][2], points[2][2]}] = along_x[1][2];
      const auto loop = [&](const int i, const int j)
      {
        return geo::addCurveLoop(
          {along_x[i][j], along_y[j][i + 1], -along_x[i][j + 1], -along_y[j][i]});
      };
      for (int patch = 3 * lowest; patch < 9; ++patch)
        if (patch != 4)
          geo::mesh::setTransfiniteSurface(add_surface({loop(patch % 3, patch / 3)}, Region::pml));
      return loop(1, 1);
    }

    CoarseMesh generate(const std::vector<Polygon> &bodies) const
    {
      geo::synchronize();
      const double cloak_size =
        size_before_splitting * std::min(resolution.cloak_size, resolution.host_size);
      CornerSizes near_corners(bodies, cloak_size, domain);
      // From Gmsh 4.9 on, z is followed by the size that Gmsh would have taken.
      gmsh::model::mesh::setSizeCallback(
        [&](const int dimension, const int tag, const double x, const double y, auto...)
        {
          const auto is_open = [&](const std::pair<int, Region> &surface)
          {
            return surface.first == tag &&
                   (surface.second == Region::host || surface.second == Region::pml);
          };
          const bool in_host =
            dimension == 2 ? std::any_of(surfaces.begin(), surfaces.end(), is_open)
                           : domain.is_tight() && domain.beyond(domain.undamped, position(x, y)) >
                                                    -0.5 * resolution.host_size;
          return (in_host ? size_before_splitting * resolution.host_size
                          : near_corners(position(x, y))) /
                 unit;
        });
      std::optional<CoarseMesh> mesh = to_cells(generated());
      // Gmsh's smoothing of quadrilaterals can fold them, in a narrow gap. Triangles cost more
      // cells.
      if (!mesh)
      {
        gmsh::option::setNumber("Mesh.RecombineAll", 0);
        gmsh::model::mesh::clear();
        for (const auto &[surface, region] : surfaces)
          if (region == Region::pml)
            gmsh::model::mesh::setRecombine(2, surface);
        mesh = to_cells(generated());
      }
      gmsh::model::mesh::removeSizeCallback();
      if (!mesh)
        throw std::runtime_error("its elements overlap");
      mesh->domain = domain;
      mesh->cloak_level = resolution.cloak_halvings;
      if (domain.is_tight())
        add_round_pml(*mesh, static_cast<int>(std::ceil(resolution.pml_cells)));
      return *mesh;
    }

    /// Returns a triangulation that has no other nodes than the corners.
    ElementMesh triangles() const
    {
      constexpr int initial_mesh_only = 3;
      gmsh::option::setNumber("Mesh.Algorithm", initial_mesh_only);
      gmsh::option::setNumber("Mesh.RecombineAll", 0);
      for (const auto &[ends, line] : lines)
        geo::mesh::setTransfiniteCurve(line, 2);
      geo::synchronize();
      return generated();
    }

  private:
    /// Two regions give a common corner with different rounding.
    int shared_point(const Point &point)
    {
      for (auto known = corners.lower_bound({point[0] - slack, -HUGE_VAL});
           known != corners.end() && known->first.first < point[0] + slack; ++known)
        if (std::abs(known->first.second - point[1]) < slack)
          return known->second;
      return corners[{point[0], point[1]}] = add_point(point);
    }

    int add_even_line(const int from, const int to, const bool along_host, const int axis) const
    {
      const int line = geo::addLine(from, to);
      const double cells =
        along_host ? domain.observed.extent()[axis] / resolution.host_size : resolution.pml_cells;
      geo::mesh::setTransfiniteCurve(line, static_cast<int>(std::ceil(cells / 2 - 1e-9)) + 1);
      return line;
    }

    Point position(const double x, const double y) const
    {
      return domain.observed.centre() + unit * Point(x, y);
    }

    int add_point(const Point &point) const
    {
      const Point scaled = (1 / unit) * (point - domain.observed.centre());
      return geo::addPoint(scaled[0], scaled[1], 0,
                           size_before_splitting * resolution.host_size / unit);
    }

    ElementMesh generated() const
    {
      GmshSession::generate(2);
      ElementMesh mesh;
      mesh.dimension = 2;
      std::vector<std::size_t> tags;
      std::vector<double> coordinates;
      std::vector<double> unused;
      gmsh::model::mesh::getNodes(tags, coordinates, unused);
      std::unordered_map<std::size_t, int> node_of_tag;
      for (std::size_t i = 0; i < tags.size(); ++i)
      {
        node_of_tag[tags[i]] = count(mesh.nodes);
        mesh.nodes.push_back(position(coordinates[3 * i], coordinates[3 * i + 1]));
      }
      for (const auto &[surface, region] : surfaces)
      {
        std::vector<int> types;
        std::vector<std::vector<std::size_t>> elements_by_type;
        std::vector<std::vector<std::size_t>> nodes_by_type;
        gmsh::model::mesh::getElements(types, elements_by_type, nodes_by_type, 2, surface);
        if (types.empty())
          throw std::runtime_error("a part stayed empty");
        for (int t = 0; t < count(types); ++t)
        {
          const std::size_t n_nodes = nodes_by_type[t].size() / elements_by_type[t].size();
          for (std::size_t k = 0; k < nodes_by_type[t].size(); ++k)
          {
            if (k % n_nodes == 0)
              mesh.elements.push_back(
                {gmsh_element_type(types[t]).value().shape, {}, static_cast<int>(region), {}});
            mesh.elements.back().nodes.push_back(node_of_tag.at(nodes_by_type[t][k]));
          }
        }
      }
      return mesh;
    }

    GmshSession session;
    Domain domain;
    Resolution resolution;
    double unit;
    /// Two corners that are nearer than this count as one.
    double slack = 1e-8 * norm(domain.observed.extent());
    std::vector<std::pair<int, Region>> surfaces;
    std::map<std::pair<double, double>, int> corners;
    std::map<std::pair<int, int>, int> lines;
  };

  /// Calls `build` on a new Model, and turns both kinds of Gmsh's exceptions into a RunError.
  template <typename Build>
  auto with_gmsh(const Domain &domain, const Resolution &resolution, const std::string &subject,
                 const std::string &remedy, const Build &build)
  {
    std::string reason;
    try
    {
      Model model(domain, resolution);
      return build(model);
    }
    catch (const std::string &message)
    {
      reason = message;
    }
    catch (const std::runtime_error &error)
    {
      reason = error.what();
    }
    throw RunError("Gmsh could not mesh " + subject + " (" + reason + "). " + remedy);
  }
} // namespace cloak::meshing
