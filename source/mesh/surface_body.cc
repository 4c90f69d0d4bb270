#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/simple_surfaces.h>
#include <cloak/geometry/surface_mending.h>
#include <cloak/mesh/element_splitting.h>
#include <cloak/mesh/geometry.h>
#include <cloak/mesh/volume_mesher.h>

namespace cloak
{
  namespace
  {
    /// Bodies from an STL file. Tetrahedra fill the ball or the box around them, prisms the PML,
    /// and each is split into hexahedra.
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
        else if (settings.cloak_shape == CloakShape::circle)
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
        chosen = choose_large_cells(request, settings, cloak_radius, 3);
        // The edges of tetrahedra are halved, and Gmsh's scatter about the size that is asked for.
        // Larger ones than twice a cloak's thickness would cut off its rounded edges.
        element_size = std::min(1.7 * chosen.host_size, 2 * thickness.value_or(HUGE_VAL));
        // The hexahedra in a tetrahedron have edges of about 0.4 of its own.
        chosen.subdivisions =
          std::min(*chosen.subdivisions,
                   static_cast<int>(std::ceil(0.4 * element_size / chosen.cloak_size)));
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
        if (request.given.tight != true)
          consider_box(request, settings, box, cloak_radius - body_radius);
      }

      CellCounts expected_cells() const override
      {
        const Point sides = domain.undamped.extent();
        const double area =
          domain.is_round ? 4 * pi * rim * rim
                          : 2 * (sides[0] * sides[1] + sides[1] * sides[2] + sides[2] * sides[0]);
        const double volume = (domain.is_round ? pi / 6 : 1) * sides.prod() - surface.volume();
        const double on_rim = std::max(80., 2.7 * area / (element_size * element_size));
        const double on_bodies = 2.3 * surface.area() / (surface_size * surface_size);
        const double inside =
          4 * (4.5 * volume / std::pow(element_size, 3) + 1.2 * (on_bodies + on_rim));
        return {inside, inside + 6 * on_rim * n_prisms(), *chosen.subdivisions, domain.is_tight()};
      }

      CoarseMesh make_mesh() const override
      {
        // Gmsh's failures are matters of chance, and a coarse mesh may miss a detail. Smaller
        // elements mend both.
        for (const double factor : {1., 0.8, 0.55, 0.35, 0.2})
          if (const std::optional<TriangleSurface> wall = remeshed(factor))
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
      /// A bare body without a Half width gets a close box, which suits one that is long or flat.
      void consider_box(const ResolutionRequest &request, const GeometrySettings &settings,
                        const Box &bounds, const double layer)
      {
        is_close = settings.is_bare && settings.half_width == 0;
        const double in_ball = expected_cells().all;
        // A wave that grazes the PML is absorbed less, so a long body needs a wider margin.
        const Box box = is_close ? bounds.grown(1.2 * layer + 0.05 * bounds.extent().maxCoeff(), 3)
                                 : domain.pictured();
        const Domain ball = std::exchange(domain, Domain::around(box, *chosen.pml_thickness, 3));
        chosen.is_tight = !request.given.tight && expected_cells().all > 0.9 * in_ball;
        if (chosen.is_tight)
        {
          domain = ball;
          is_close = false;
        }
      }

      /// Returns where a point of the host's outside lies at a depth from 0 to 1 in the PML.
      Point in_pml(const Point &x, const double depth) const
      {
        const Point stretch = domain.outer.extent().cwiseQuotient(domain.undamped.extent());
        return x + depth * Point((x - centre).cwiseProduct(stretch - Point::Ones()));
      }

      int n_prisms() const { return static_cast<int>(std::ceil(chosen.pml_cells / 2)); }

      /// Returns the surface with triangles of that share of the usual size, if they are sound and
      /// follow it closely enough to be bent onto it.
      std::optional<TriangleSurface> remeshed(const double factor) const
      {
        const double size = factor * surface_size;
        const std::optional<TriangleSurface> coarse = remesh_surface(surface, size, 8 / factor);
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
          { return norm(index.nearest(x) - x) > 0.2 * surface_size * std::sqrt(factor); };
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
        const TriangleSurface outside =
          domain.is_round
            ? sphere_of_triangles(centre, rim,
                                  std::min(element_size, std::sqrt(2 * rim * (rim - wall_radius))))
            : box_of_triangles(domain.undamped, element_size);
        std::optional<TetrahedralMesh> solid = fill_between(wall, outside, element_size);
        if (!solid)
          return {};
        const SurfaceIndex index(surface);
        const auto beyond_cloak = [&](const Point &x)
        {
          return thickness ? norm(index.nearest(x) - x) - *thickness
                 : !is_close && (rim > cloak_radius || !domain.is_round)
                   ? norm(x - centre) - cloak_radius
                   : -1;
        };
        const std::vector<double> levels =
          cut_along_level(*solid, beyond_cloak, count(outside.vertices) + count(wall.vertices));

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
          // In a close box, the elements at the wall stand in for a cloak.
          const auto is_on_wall = [&](const int node)
          {
            return node >= count(outside.vertices) &&
                   node < count(outside.vertices) + count(wall.vertices);
          };
          const bool is_cloak = is_close ? std::any_of(corners.begin(), corners.end(), is_on_wall)
                                         : (level == 0 ? beyond_cloak(middle) : level) < 0;
          regions.push_back(is_cloak ? Region::cloak : Region::host);
        }
        std::vector<double> radii(elements.nodes.size(), 0);
        std::fill_n(radii.begin(), outside.vertices.size(), rim);
        for (int layer = 0, below = 0; layer < n_prisms(); ++layer)
        {
          const int above = count(elements.nodes);
          const double radius = rim + *chosen.pml_thickness * (layer + 1) / n_prisms();
          for (const Point &x : outside.vertices)
            elements.nodes.push_back(in_pml(x, (layer + 1.) / n_prisms()));
          radii.resize(elements.nodes.size(), radius);
          for (const auto &[a, b, c] : outside.triangles)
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
          if (domain.is_round && touches(v, Region::pml))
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
          else if (!is_close && touches(v, Region::cloak) && touches(v, Region::host) &&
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
      bool is_close = false;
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
