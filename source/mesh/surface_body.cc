#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/surface_mending.h>
#include <cloak/mesh/element_splitting.h>
#include <cloak/mesh/geometry.h>
#include <cloak/mesh/volume_mesher.h>

namespace cloak
{
  namespace
  {
    /// Returns a sphere of nearly equal triangles, with edges of at most about that size.
    TriangleSurface sphere_of_triangles(const Point &centre, const double radius, const double size)
    {
      // Each face of an icosahedron is divided into n² triangles.
      const double golden = (1 + std::sqrt(5.)) / 2;
      std::vector<Point> corners;
      for (int k = 0; k < 12; ++k)
      {
        Point &corner = corners.emplace_back();
        corner[k % 3] = k / 3 % 2 == 0 ? 1 : -1;
        corner[(k + 1) % 3] = k < 6 ? golden : -golden;
      }
      const int n = std::max(2, static_cast<int>(std::ceil(1.15 * radius / size)));
      TriangleSurface sphere;
      std::map<std::map<int, int>, int> known;
      const auto add_face = [&](const std::array<int, 3> &face)
      {
        const auto vertex = [&](const int i, const int j)
        {
          std::map<int, int> shares;
          Point sum;
          for (const auto &[corner, share] :
               {std::pair(face[0], n - i - j), {face[1], i}, {face[2], j}})
            if (share > 0)
              sum += (shares[corner] = share) * corners[corner];
          const auto [entry, is_new] = known.emplace(shares, count(known));
          if (is_new)
            sphere.vertices.push_back(centre + radius / norm(sum) * sum);
          return entry->second;
        };
        for (int i = 0; i < n; ++i)
          for (int j = 0; i + j < n; ++j)
          {
            sphere.triangles.push_back({vertex(i, j), vertex(i + 1, j), vertex(i, j + 1)});
            if (i + j + 1 < n)
              sphere.triangles.push_back(
                {vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)});
          }
      };
      const auto are_neighbours = [&](const int a, const int b)
      { return norm(corners[a] - corners[b]) < 2.1; };
      for (int a = 0; a < 12; ++a)
        for (int b = a + 1; b < 12; ++b)
          for (int c = a + 1; c < 12; ++c)
            if (are_neighbours(a, b) && are_neighbours(b, c) && are_neighbours(c, a) &&
                dot(cross(corners[a], corners[b]), corners[c]) > 0.1)
              add_face({a, b, c});
      return sphere;
    }

    /// Bodies from an STL file in a tight domain. Tetrahedra fill the ball around them, prisms the
    /// PML, and each is split into hexahedra.
    class SurfaceBody : public Geometry
    {
    public:
      SurfaceBody(const GeometrySettings &settings, const ResolutionRequest &request)
        : path(settings.surface_file)
      {
        std::vector<Facet> facets = read_stl_file(path);
        for (Facet &facet : facets)
          for (Point &corner : facet)
            corner *= settings.outline_scale;
        understood.notes.push_back(text("Surface ", path, ": ", facets.size(), " facets"));
        surface = mend_surface(facets, path, understood);
        const Box box = bounding_box(surface.vertices);
        understood.notes.push_back(text("  It reaches from ", point_text(box.lower, 3), " to ",
                                        point_text(box.upper, 3), ", and encloses a volume of ",
                                        rounded_text(surface.volume(), 6)));
        centre = box.centre();
        double body_radius = 0;
        for (const Point &x : surface.vertices)
          body_radius = std::max(body_radius, norm(x - centre));

        double half_width = settings.half_width;
        if (settings.is_bare)
        {
          std::tie(cloak_radius, half_width) =
            room_around_bare_body(body_radius, request.wavelength, half_width);
          cloak_radius += body_radius;
        }
        else if (settings.circular_cloak)
          cloak_radius = settings.cloak_radius;
        else
        {
          thickness = settings.cloak_thickness;
          cloak_radius = body_radius + *thickness;
        }
        if (cloak_radius < 1.02 * body_radius)
          throw InputError(text(thickness ? "Geometry/Cloak thickness" : "Geometry/Cloak radius",
                                ": the cloak must reach at least 2% farther from the centre than "
                                "the surface, which reaches ",
                                rounded_text(body_radius),
                                ". Check the units, and Outline scale."));
        chosen =
          choose_large_cells(request, settings, cloak_radius, 3, thickness.value_or(HUGE_VAL) / 2);
        // The edges of tetrahedra are halved, and Gmsh's scatter about the size that is asked for.
        // Larger ones than twice a cloak's thickness would cut off its rounded edges.
element_size = std::min(1.7 * chosen.host_size, 2 * thickness.value_or(HUGE_VAL));
        rim = std::max(thickness ? cloak_radius + 0.4 * std::min(element_size, cloak_radius)
                                 : cloak_radius,
                       request.reach_from(centre));
        if (half_width <= cloak_radius)
          throw InputError(text("Geometry/Half width = ", half_width,
                                ": the box must hold the ball of radius ",
                                rounded_text(cloak_radius),
                                " around the surface and its cloak. Make Half width larger, or "
                                "Outline scale smaller."));
        if (request.target_radius == 0)
          rim = std::min(rim, std::max(cloak_radius, half_width / 1.01));
        domain = Domain::tight(centre, rim, *chosen.pml_thickness, half_width, 3);
        // A slender or a small body needs smaller elements than the wave does.
        surface_size = std::min(
          element_size, std::max(1.6 * surface.volume() / surface.area(), body_radius / 16));
      }

      CellCounts expected_cells() const override
      {
        const double on_rim =
          count(sphere_of_triangles({}, 1, std::max(element_size / rim, 0.02)).triangles) *
          std::pow(std::max(1., 0.02 * rim / element_size), 2);
        const double on_bodies = 2.3 * surface.area() / (surface_size * surface_size);
        const double inside = 4 * (4.5 * (4 * pi / 3 * std::pow(rim, 3) - surface.volume()) /
                                     std::pow(element_size, 3) +
                                   1.2 * (on_bodies + on_rim));
        return {inside, inside + 6 * on_rim * n_prisms(), *chosen.subdivisions, true};
      }

      CoarseMesh make_mesh() const override
      {
        // Gmsh's failures are matters of chance, and a coarse mesh may miss a detail. Smaller
        // elements mend both.
        for (const double factor : {1., 0.8, 0.55, 0.35, 0.2})
          if (const std::optional<TriangleSurface> wall = remeshed(factor * surface_size))
            if (std::optional<CoarseMesh> mesh = mesh_around(*wall))
              return std::move(*mesh);
        constexpr int most_kept_facets = 20000;
        if (std::optional<CoarseMesh> mesh =
              count(surface.triangles) <= most_kept_facets ? mesh_around(surface) : std::nullopt)
          return std::move(*mesh);
        throw RunError("Gmsh could not mesh the space around " + path +
                       ". Remove its finest details, or mesh it yourself and use Shape = mesh.");
      }

    private:
      int n_prisms() const { return static_cast<int>(std::ceil(chosen.pml_cells / 2)); }

      /// Returns the surface with triangles of that size, if they are sound and follow it closely
      /// enough to be bent onto it.
      std::optional<TriangleSurface> remeshed(const double size) const
      {
        const std::optional<TriangleSurface> coarse = remesh_surface(surface, size);
        if (!coarse || coarse->triangles.empty())
          return {};
        std::vector<Facet> facets(coarse->triangles.size());
        for (int t = 0; t < count(facets); ++t)
          facets[t] = coarse->facet(t);
        try
        {
          Findings ignored;
          TriangleSurface wall = mend_surface(facets, path, ignored);
          const SurfaceIndex index(wall);
          const auto is_missed = [&](const Point &x)
          { return norm(index.nearest(x) - x) > 0.2 * size; };
          if (wall.volume() < 0.75 * surface.volume() ||
              std::any_of(surface.vertices.begin(), surface.vertices.end(), is_missed))
            return {};
          return wall;
        }
        catch (const InputError &)
        {
          return {};
        }
      }

      std::optional<CoarseMesh> mesh_around(const TriangleSurface &wall) const
      {
        // The sphere's flat triangles must clear the wall.
        double wall_radius = 0;
        for (const Point &x : wall.vertices)
          wall_radius = std::max(wall_radius, norm(x - centre));
        const TriangleSurface sphere = sphere_of_triangles(
          centre, rim, std::min(element_size, std::sqrt(2 * rim * (rim - wall_radius))));
        std::optional<TetrahedralMesh> solid = fill_between(wall, sphere, element_size);
        if (!solid)
          return {};
        const SurfaceIndex index(surface);
        const auto beyond_cloak = [&](const Point &x)
        {
          return thickness            ? norm(index.nearest(x) - x) - *thickness
                 : rim > cloak_radius ? norm(x - centre) - cloak_radius
                                      : -1;
        };
        const std::vector<double> levels =
          cut_along_level(*solid, beyond_cloak, count(sphere.vertices) + count(wall.vertices));

        ElementMesh elements;
        elements.dimension = 3;
        elements.nodes = solid->nodes;
        std::vector<Region> regions;
        for (const std::array<int, 4> &corners : solid->tetrahedra)
        {
          elements.elements.push_back(
            {ElementShape::tetrahedron, {corners.begin(), corners.end()}, 0, {}});
          Point middle;
          double level = 0;
          for (const int node : corners)
          {
            middle += 0.25 * solid->nodes[node];
            level += levels[node];
          }
          regions.push_back((level == 0 ? beyond_cloak(middle) : level) < 0 ? Region::cloak
                                                                            : Region::host);
        }
        std::vector<double> radii(elements.nodes.size(), 0);
        std::fill_n(radii.begin(), sphere.vertices.size(), rim);
        for (int layer = 0, below = 0; layer < n_prisms(); ++layer)
        {
          const int above = count(elements.nodes);
          const double radius = rim + *chosen.pml_thickness * (layer + 1) / n_prisms();
          for (const Point &x : sphere.vertices)
            elements.nodes.push_back(centre + radius / rim * (x - centre));
          radii.resize(elements.nodes.size(), radius);
          for (const auto &[a, b, c] : sphere.triangles)
            elements.elements.push_back(
              {ElementShape::prism,
               {below + a, below + b, below + c, above + a, above + b, above + c},
               0,
               {}});
          below = above;
        }
        regions.resize(elements.elements.size(), Region::pml);

        try
        {
          return curved(to_coarse_mesh(std::move(elements), regions, true, path), radii, index,
                        beyond_cloak);
        }
        catch (const InputError &)
        {
          return {};
        }
      }

      /// Moves the vertices that the splitting has added onto the spheres and the surface. `radii`
      /// has the sphere of each element's node, or 0.
      std::optional<CoarseMesh>
      curved(SplitMesh split, const std::vector<double> &radii, const SurfaceIndex &index,
             const std::function<double(const Point &)> &beyond_cloak) const
      {
        CoarseMesh &mesh = split.cells;
        mesh.domain = domain;
        mesh.subdivisions = *chosen.subdivisions;
        mesh.surface = surface;
        mesh.mark_obstacle([&](const int cell, int) { return mesh.regions[cell] != Region::pml; });
        std::vector<std::vector<int>> cells_at(mesh.vertices.size());
        for (int k = 0; k < count(mesh.corners); ++k)
          cells_at[mesh.corners[k]].push_back(k / 8);
        const auto touches = [&](const int v, const Region region)
        {
          return std::any_of(cells_at[v].begin(), cells_at[v].end(),
                             [&](const int c) { return mesh.regions[c] == region; });
        };
        const auto quality_at = [&](const int v)
        {
          double least = HUGE_VAL;
          for (const int c : cells_at[v])
            least = std::min(least, mesh.least_corner_sine(c));
          return least;
        };
        // A vertex goes only as far as keeps its cells in shape.
        const auto move_towards = [&](const int v, const Point &goal)
        {
          const Point start = mesh.vertices[v];
          const double quality = quality_at(v);
          for (const double share : {1., 0.5, 0.})
          {
            mesh.vertices[v] = start + share * (goal - start);
            if (quality_at(v) > 0.25 * quality)
              return;
          }
        };

        for (int v = 0; v < count(mesh.vertices); ++v)
          if (touches(v, Region::pml))
          {
            double radius = 0;
            for (const int node : split.nodes_of_vertex[v])
              radius += radii[node] / count(split.nodes_of_vertex[v]);
            mesh.vertices[v] = centre + radius * Point((mesh.vertices[v] - centre).normalized());
          }
        std::vector<bool> is_on_wall(mesh.vertices.size());
        for (const auto &[face, id] : mesh.boundary_ids)
          for (const int v : face)
            is_on_wall[v] = true;
        for (int v = 0; v < count(mesh.vertices); ++v)
        {
          const Point x = mesh.vertices[v];
          if (is_on_wall[v])
            move_towards(v, index.nearest(x));
          else if (touches(v, Region::cloak) && touches(v, Region::host) &&
                   !touches(v, Region::pml))
            move_towards(v,
                         x - beyond_cloak(x) *
                               Point((x - (thickness ? index.nearest(x) : centre)).normalized()));
        }
        for (int c = 0; c < mesh.n_cells(); ++c)
          if (!(mesh.least_corner_sine(c) > 1e-6))
            return {};
        return std::move(mesh);
      }

      std::string path;
      TriangleSurface surface;
      Point centre;
      /// The cloak follows the surface at this distance or, without one, is a ball.
      std::optional<double> thickness;
      double cloak_radius = 0;
      double rim = 0;
      double element_size = 0;
      double surface_size = 0;
      Domain domain;
    };
  } // namespace

  std::unique_ptr<Geometry> make_surface_body(const GeometrySettings &settings,
                                              const ResolutionRequest &request)
  {
    return std::make_unique<SurfaceBody>(settings, request);
  }
} // namespace cloak
