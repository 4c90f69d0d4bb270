#include "gmsh_session.h"

#include <cloak/base/dense.h>
#include <cloak/mesh/volume_mesher.h>

#include <map>
#include <numeric>
#include <set>

namespace cloak
{
  namespace
  {
    /// Where facets turn by more than this, their edge is meant as one.
    constexpr double sharp_angle = 40 * pi / 180;

    /// A model about the origin and in units of the size, since Gmsh's tolerances are absolute.
    class SolidModel
    {
    public:
      SolidModel(const Point &middle, const double size) : centre(middle), unit(size)
      {
        for (const auto &[option, value] : {std::pair("Mesh.MeshSizeMax", 1),
                                            {"Mesh.MeshSizeFromPoints", 0},
                                            {"Mesh.MeshSizeExtendFromBoundary", 1},
                                            {"Mesh.RecombineAll", 0},
                                            {"Mesh.Algorithm", 6},
                                            {"Mesh.Renumber", 0}})
          gmsh::option::setNumber(option, value);
      }

      ~SolidModel()
      {
        gmsh::option::setNumber("Mesh.MeshSizeMax", 1e22);
        gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 1);
        follow_curvature(0, 0);
      }
      SolidModel(const SolidModel &) = delete;
      SolidModel &operator=(const SolidModel &) = delete;

      /// Asks for so many elements to a full turn, down to a least size.
      static void follow_curvature(const double per_turn, const double least_size)
      {
        gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", per_turn);
        gmsh::option::setNumber("Mesh.MeshSizeMin", least_size);
      }

      int add(const TriangleSurface &surface)
      {
        const int tag = gmsh::model::addDiscreteEntity(2);
        std::vector<std::size_t> nodes(surface.vertices.size());
        std::iota(nodes.begin(), nodes.end(), n_nodes + 1);
        n_nodes += nodes.size();
        std::vector<double> coordinates;
        for (const Point &x : surface.vertices)
          for (int d = 0; d < 3; ++d)
            coordinates.push_back((x[d] - centre[d]) / unit);
        std::vector<std::size_t> corners;
        for (const std::array<int, 3> &triangle : surface.triangles)
          for (const int v : triangle)
            corners.push_back(nodes[v]);
        gmsh::model::mesh::addNodes(2, tag, nodes, coordinates);
        gmsh::model::mesh::addElementsByType(tag, triangle_type, {}, corners);
        return tag;
      }

      /// Returns the elements with so many corners, and adds their new nodes to those that `places`
      /// knows by tag.
      template <std::size_t n>
      std::vector<std::array<int, n>> elements(std::vector<Point> &nodes,
                                               std::map<std::size_t, int> places = {}) const
      {
        std::vector<std::size_t> tags;
        std::vector<std::size_t> corners;
        gmsh::model::mesh::getElementsByType(n == 3 ? triangle_type : tetrahedron_type, tags,
                                             corners);
        std::vector<std::array<int, n>> all(tags.size());
        for (std::size_t k = 0; k < corners.size(); ++k)
        {
          const auto [entry, is_new] = places.emplace(corners[k], count(nodes));
          all[k / n][k % n] = entry->second;
          if (is_new)
            nodes.push_back(position(corners[k]));
        }
        return all;
      }

    private:
      static constexpr int triangle_type = 2;
      static constexpr int tetrahedron_type = 4;

      Point position(const std::size_t tag) const
      {
        if (positions.empty())
        {
          std::vector<std::size_t> tags;
          std::vector<double> coordinates;
          std::vector<double> unused;
          gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
          for (std::size_t i = 0; i < tags.size(); ++i)
            positions[tags[i]] = centre + unit * Point(coordinates[3 * i], coordinates[3 * i + 1],
                                                       coordinates[3 * i + 2]);
        }
        return positions.at(tag);
      }

      meshing::GmshSession session;
      Point centre;
      double unit;
      std::size_t n_nodes = 0;
      mutable std::map<std::size_t, Point> positions;
    };

    /// Gmsh reports a failure by one of two exceptions.
    template <typename Build>
    auto unless_gmsh_fails(const Build &build) -> std::optional<decltype(build())>
    {
      try
      {
        return build();
      }
      catch (const std::string &)
      {
        return {};
      }
      catch (const std::runtime_error &)
      {
        return {};
      }
    }

    double volume_of(const std::vector<Point> &nodes, const std::array<int, 4> &corners)
    {
      const Point &first = nodes[corners[0]];
      return dot(cross(nodes[corners[1]] - first, nodes[corners[2]] - first),
                 nodes[corners[3]] - first) /
             6;
    }

    /// Coarse triangles on a smooth surface have shallow creases, which Gmsh fills with slivers.
    /// Those could not be bent onto the surface, so the body takes them over. `first` is the node
    /// of the wall's first vertex.
    void remove_slivers_at(const TriangleSurface &wall, const int first, TetrahedralMesh &mesh)
    {
      std::map<std::set<int>, Point> normals;
      for (int t = 0; t < count(wall.triangles); ++t)
      {
        const auto &[a, b, c] = wall.triangles[t];
        normals[{first + a, first + b, first + c}] = area_vector(wall.facet(t)).normalized();
      }
      const auto fills_crease = [&](const std::array<int, 4> &corners)
      {
        std::vector<Point> on_wall;
        for (int k = 0; k < 4; ++k)
          if (const auto face =
                normals.find({corners[k], corners[(k + 1) % 4], corners[(k + 2) % 4]});
              face != normals.end())
            on_wall.push_back(face->second);
        return on_wall.size() == 2 && dot(on_wall[0], on_wall[1]) > std::cos(sharp_angle);
      };
      auto &all = mesh.tetrahedra;
      all.erase(std::remove_if(all.begin(), all.end(), fills_crease), all.end());
    }
  } // namespace

  std::optional<TriangleSurface> remesh_surface(const TriangleSurface &surface, const double size,
                                                const double per_turn)
  {
    return unless_gmsh_fails(
      [&]
      {
        SolidModel model(bounding_box(surface.vertices).centre(), size);
        model.add(surface);
        SolidModel::follow_curvature(per_turn, 0.2);

        gmsh::model::mesh::classifySurfaces(sharp_angle, true, true, pi);
        gmsh::model::mesh::createGeometry();
        meshing::GmshSession::generate(2);
        TriangleSurface result;
        result.triangles = model.elements<3>(result.vertices);
        return result;
      });
  }

  std::optional<TetrahedralMesh> fill_between(const TriangleSurface &bodies,
                                              const TriangleSurface &outer, const double size)
  {
    return unless_gmsh_fails(
      [&]
      {
        SolidModel model(bounding_box(outer.vertices).centre(), size);
        const std::array surfaces{model.add(outer), model.add(bodies)};
        gmsh::model::geo::addVolume({gmsh::model::geo::addSurfaceLoop({surfaces[0]}),
                                     gmsh::model::geo::addSurfaceLoop({surfaces[1]})});
        gmsh::model::geo::synchronize();
        meshing::GmshSession::generate(3);

        TetrahedralMesh mesh{outer.vertices, {}};
        mesh.nodes.insert(mesh.nodes.end(), bodies.vertices.begin(), bodies.vertices.end());
        std::map<std::size_t, int> places;
        for (int node = 0; node < count(mesh.nodes); ++node)
          places[node + 1] = node;
        mesh.tetrahedra = model.elements<4>(mesh.nodes, std::move(places));
        double volume = 0;
        for (std::array<int, 4> &corners : mesh.tetrahedra)
        {
          if (volume_of(mesh.nodes, corners) < 0)
            std::swap(corners[0], corners[1]);
          volume += volume_of(mesh.nodes, corners);
        }
        if (std::abs(volume / (outer.volume() - bodies.volume()) - 1) > 1e-6)
          throw std::runtime_error("The tetrahedra do not fill the space.");
        remove_slivers_at(bodies, count(outer.vertices), mesh);
        return mesh;
      });
  }

  std::vector<double> cut_along_level(TetrahedralMesh &mesh,
                                      const std::function<double(const Point &)> &level,
                                      const int n_fixed)
  {
    std::vector<double> values(mesh.nodes.size());
    std::transform(mesh.nodes.begin(), mesh.nodes.end(), values.begin(), level);
    std::vector<std::vector<int>> around(mesh.nodes.size());
    std::map<std::pair<int, int>, double> crossings;
    for (int t = 0; t < count(mesh.tetrahedra); ++t)
      for (const int a : mesh.tetrahedra[t])
      {
        around[a].push_back(t);
        for (const int b : mesh.tetrahedra[t])
          if (values[a] < 0 && values[b] > 0)
            crossings[{a, b}] = 0;
      }
    const auto point_on = [&](const int a, const int b, const double t)
    { return (1 - t) * mesh.nodes[a] + t * mesh.nodes[b]; };
    const auto zero_on = [&](const int inside, const int outside)
    {
      double low = 0;
      for (int halvings = 1; halvings < 12; ++halvings)
        low += level(point_on(inside, outside, low + std::ldexp(1, -halvings))) < 0
                 ? std::ldexp(1, -halvings)
                 : 0;
      return low + std::ldexp(1, -12);
    };
    for (auto &[edge, share] : crossings)
      share = zero_on(edge.first, edge.second);

    // A node that is near the surface moves onto it, since cutting beside it would leave slivers.
    for (const double near : {0.15, 0.3, 0.45})
      for (const auto &[edge, share] : crossings)
      {
        const int node = share < 0.5 ? edge.first : edge.second;
        if (std::min(share, 1 - share) > near || node < n_fixed || values[edge.first] == 0 ||
            values[edge.second] == 0)
          continue;
        std::vector<double> volumes;
        for (const int t : around[node])
          volumes.push_back(volume_of(mesh.nodes, mesh.tetrahedra[t]));
        const Point old = std::exchange(mesh.nodes[node], point_on(edge.first, edge.second, share));
        bool is_sound = true;
        for (int k = 0; k < count(volumes); ++k)
          is_sound =
            is_sound && volume_of(mesh.nodes, mesh.tetrahedra[around[node][k]]) > 0.3 * volumes[k];
        if (is_sound)
          values[node] = 0;
        else
          mesh.nodes[node] = old;
      }

    // Each edge that still crosses is split, with all tetrahedra around it.
    for (const auto &[edge, share] : crossings)
    {
      const auto [a, b] = edge;
      if (values[a] == 0 || values[b] == 0)
        continue;
      const int middle = count(mesh.nodes);
      mesh.nodes.push_back(point_on(a, b, std::clamp(share, 0.05, 0.95)));
      values.push_back(0);
      for (const int t : std::vector<int>(around[a]))
      {
        std::array<int, 4> &kept = mesh.tetrahedra[t];
        if (std::count(kept.begin(), kept.end(), a) + std::count(kept.begin(), kept.end(), b) < 2)
          continue;
        std::array<int, 4> added = kept;
        std::replace(kept.begin(), kept.end(), b, middle);
        std::replace(added.begin(), added.end(), a, middle);
        for (const int corner : added)
          if (corner < count(around))
            around[corner].push_back(count(mesh.tetrahedra));
        mesh.tetrahedra.push_back(added);
      }
    }
    return values;
  }
} // namespace cloak
