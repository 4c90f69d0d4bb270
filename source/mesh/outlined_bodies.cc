#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/edge_index.h>
#include <cloak/geometry/ground.h>
#include <cloak/geometry/outline_thinning.h>
#include <cloak/geometry/profiles.h>
#include <cloak/mesh/element_splitting.h>
#include <cloak/mesh/geometry.h>
#include <cloak/mesh/outline_mesher.h>

namespace cloak
{
  namespace
  {
    Polygons loops_in(const std::vector<NamedOutline> &outlines, const bool only_bodies)
    {
      Polygons loops;
      for (const NamedOutline &outline : outlines)
        if (outline.filling.is_body() || !only_bodies)
          loops.push_back(outline.points);
      return loops;
    }

    /// Returns twice the area over the length of the edges, which for a strip is its width.
    double mean_width(const Polygons &region)
    {
      double length = 0;
      for (const Polygon &loop : region)
        length += perimeter(loop);
      return 2 * area_of(region) / length;
    }

    /// Bodies, a cloak and keep-outs in the plane, which Gmsh meshes.
    class OutlinedBodies : public Geometry
    {
    public:
      OutlinedBodies(GeometrySettings geometry, const ResolutionRequest &request)
        : settings(std::move(geometry)),
          is_plain(settings.regions.empty() && !settings.has_placed_cloak())
      {
        std::vector<NamedOutline> outlines = read_outlines(settings, understood);
        add_shapes_of_settings(outlines, request.wavelength);
        if (is_plain)
          bodies = cut_to_half_plane(loops_in(outlines, true));
        else
          outlines = cut_to_half_plane(outlines);
        choose_sizes(is_plain ? bodies : loops_in(outlines, true),
                     is_plain ? bodies : loops_in(outlines, false), request);

        const Thinning thinning{domain, request.wavelength, chosen.cloak_size,
                                request.is_precise || settings.has_solids() ? 0.1 : 1};
        if (is_plain)
        {
          bodies = thinning.of_bodies(bodies);
          named = {{obstacle_filling(settings), bodies}};
        }
        else
        {
          const Polygons fewer = thinning.of_loops(loops_in(outlines, false));
          for (int l = 0; l < count(fewer); ++l)
            outlines[l].points = fewer[l];
          named = regions_of(outlines, domain, understood);
          bodies = union_of(named, {Filling::wall, Filling::fluid});
        }
        if (settings.shell_thickness)
          hollow_out(*settings.shell_thickness);
        make_cloak();
        highest = box_of(settings.is_bare ? bodies : occupied).upper[1];
        check_clear_of_pml(request.wavelength);
        if (request.given.tight != false)
          consider_tight_domain(request);
      }

      CellCounts expected_cells() const override
      {
        constexpr double cells_per_square = 1.7;
        constexpr double cells_per_point = 12;
        double n_points = 0;
        double fluid = 0;
        for (const auto &[filling, area] : named)
        {
          for (const Polygon &loop : area)
            n_points += filling.is_body() ? count(loop) : 0;
          if (filling.kind == Filling::fluid && !settings.fluids[filling.index].is_solid())
            fluid +=
              2 * cells_per_square * area_of(area) /
              std::pow(std::min(chosen.cloak_size,
                                fluid_cell_sizes(settings.fluids, chosen.host_size)[filling.index]),
                       2);
        }
        const double in_cloak =
          std::ldexp(cells_per_square * area_of(cloak) / std::pow(chosen.cloak_size, 2) +
                       cells_per_point * n_points,
                     2 * chosen.cloak_halvings);
        return {in_cloak,
                in_cloak + fluid +
                  cells_per_square * domain.outer.measure(2) / std::pow(chosen.host_size, 2),
                1, domain.is_tight()};
      }

      CoarseMesh make_mesh() const override
      {
        std::vector<std::pair<Polygons, Region>> meshed{{cloak, Region::cloak}};
        Polygons edges;
        std::vector<int> walls;
        for (const auto &[filling, area] : named)
          if (filling.kind == Filling::fluid)
            meshed.emplace_back(area, fluid_region(filling.index));
          else if (filling.kind == Filling::wall)
          {
            edges.insert(edges.end(), area.begin(), area.end());
            walls.resize(edges.size(), wall_boundary(filling.index));
          }
        const EdgeIndex nearest_wall(edges);
        for (auto fluid = meshed.begin() + 1; fluid != meshed.end(); ++fluid)
          edges.insert(edges.end(), fluid->first.begin(), fluid->first.end());

        CoarseMesh mesh = is_plain && !domain.has_ground() && settings.fluids.empty()
                            ? mesh_outlines(bodies, occupied, domain, chosen)
                            : mesh_regions(meshed, occupied, edges, domain, chosen, "the outlines");
        mesh.fluid_sizes =
          fluid_cell_sizes(settings.fluids, longest_over_typical * chosen.host_size);
        mesh.mark_obstacle([&](const int cell, int) { return mesh.regions[cell] != Region::pml; });
        for (auto &[face, id] : mesh.boundary_ids)
          id = walls.at(
            nearest_wall.nearest(0.5 * (mesh.vertices[face[2]] + mesh.vertices[face[3]])).loop);
        return mesh;
      }

    private:
      Domain domain_about(const Point &centre, const double half_width,
                          const double pml_thickness) const
      {
        Box observed = Box{centre, centre}.grown(half_width, 2);
        observed.lower[1] = settings.ground == Ground::none ? observed.lower[1] : 0;
        return Domain::around(observed, pml_thickness, 2, settings.ground);
      }

      void add_shapes_of_settings(std::vector<NamedOutline> &outlines, const double wavelength)
      {
        if (const double radius = settings.obstacle_radius; radius > 0)
        {
          const double quarter = std::clamp(pi / 2 * radius / wavelength * 14, 24., 1e4);
          outlines.push_back(
            {obstacle_filling(settings), disk_polygon({}, radius, 4 * static_cast<int>(quarter))});
        }
        if (settings.cloak_shape == CloakShape::rectangle)
          outlines.push_back({{"Cloak box", Filling::cloak}, box_polygon(settings.cloak_box)});
        if (settings.is_bare)
        {
          settings.cloak_shape = CloakShape::offset;
          outlines.erase(std::remove_if(outlines.begin(), outlines.end(),
                                        [](const NamedOutline &outline) {
                                          return outline.filling.kind == Filling::cloak ||
                                                 outline.filling.kind == Filling::keep_out;
                                        }),
                         outlines.end());
        }
        if (!settings.has_placed_cloak() && loops_in(outlines, true).empty())
          throw InputError("Geometry/Outline files: there is no body. Only a rectangle or a drawn "
                           "cloak can do without one.");
      }

      /// Sets a domain that has only its ground right.
      void set_first_domain(const Polygons &loops)
      {
        const Box box = box_of(loops);
        domain =
          settings.is_axial()
            ? Domain::around({{box.lower[0], 0}, {box.upper[0], box.extent()[1]}}, 0, 2,
                             settings.ground)
            : domain_about({box.centre()[0], 0},
                           settings.half_width > 0 ? settings.half_width : norm(box.extent()), 0);
      }

      /// Returns what the axis or the ground leaves of separate bodies.
      Polygons cut_to_half_plane(Polygons loops)
      {
        set_first_domain(loops);
        if (!domain.has_ground())
          return loops;
        loops = settings.is_axial() ? revolved_profiles(loops, domain, understood)
                                    : cut_at_ground(loops, "the body");
        Polygons solid = settings.fluids.empty() ? sealed(loops, domain) : loops;
        const double pockets = area_of(solid) - area_of(loops);
        if (pockets > 1e-6 * area_of(loops))
          understood.notes.push_back(
            settings.is_axial() ? "  No sound reaches its pockets on the axis, which count as solid"
                                : text("  No sound reaches pockets of area ", rounded_text(pockets),
                                       " above the ground, which count as solid"));
        return pockets > 1e-6 * area_of(loops) || !settings.is_axial() ? solid : loops;
      }

      Polygons cut_at_ground(const Polygons &loops, const std::string &what)
      {
        for (const Polygon &loop : loops)
          if (above_ground({loop}, domain).empty())
            throw InputError("Geometry/Outline files: " + what + " at " + point_text(loop[0], 2) +
                             " lies wholly below Geometry/Ground, which is the line y = 0. Move it "
                             "up, or leave it out.");
        Polygons above = above_ground(loops, domain);
        if (area_of(above) < (1 - 1e-6) * area_of(loops))
          understood.notes.push_back("  The ground cuts off an area of " +
                                     rounded_text(area_of(loops) - area_of(above)));
        return above;
      }

      /// Does the same for loops that may nest, and so must be cut one by one.
      std::vector<NamedOutline> cut_to_half_plane(const std::vector<NamedOutline> &outlines)
      {
        set_first_domain(loops_in(outlines, false));
        if (!domain.has_ground())
          return outlines;
        std::map<std::string, Polygons> by_name;
        for (const auto &[filling, points] : outlines)
          if (filling.is_body())
            by_name[filling.name].push_back(points);
        // This checks them, and notes what they become.
        for (const auto &[name, loops] : by_name)
          settings.is_axial() ? revolved_profiles(loops, domain, understood)
                              : cut_at_ground(loops, excerpt(name));

        std::vector<NamedOutline> kept;
        for (auto [filling, points] : outlines)
        {
          const bool is_cut_out = signed_area(points) < 0;
          if (is_cut_out)
            std::reverse(points.begin(), points.end());
          for (Polygon &loop : above_ground(
                 settings.is_axial() ? settled_on_axis({points}) : Polygons{points}, domain))
          {
            if (is_cut_out)
              std::reverse(loop.begin(), loop.end());
            kept.push_back({filling, std::move(loop)});
          }
        }
        const auto is_cloak = [](const NamedOutline &outline)
        { return outline.filling.kind == Filling::cloak; };
        if (settings.has_placed_cloak() && std::none_of(kept.begin(), kept.end(), is_cloak))
          refuse_region(std::find_if(outlines.begin(), outlines.end(), is_cloak)->filling,
                        "is empty, since it lies wholly below y = 0. Move it up.");
        return kept;
      }

      [[noreturn]] void refuse_region(const Filling &filling, const std::string &reason) const
      {
        throw InputError(filling.kind != Filling::cloak
                           ? text("Geometry/Regions: ", excerpt(filling.name), " ", reason)
                         : settings.cloak_shape == CloakShape::drawn
                           ? text("Geometry/Cloak regions: ", excerpt(filling.name), " ", reason)
                           : "Geometry/Cloak box: the rectangle " + reason);
      }

      /// Chooses the resolution and the box, for the loops of the bodies and for all loops.
      void choose_sizes(const Polygons &of_bodies, const Polygons &all,
                        const ResolutionRequest &request)
      {
        const auto whole = [&](const Polygons &loops) { return domain.with_image(box_of(loops)); };
        const Box box = whole(settings.has_placed_cloak() ? all : of_bodies);
        const double size = box.extent().maxCoeff() / 2;
        if (settings.is_bare)
          std::tie(settings.cloak_thickness, settings.half_width) =
            room_around_bare_body(size, request.wavelength, settings.half_width);
        const bool is_offset = settings.cloak_shape == CloakShape::offset;
        const double radius = is_offset                     ? size + settings.cloak_thickness
                              : settings.has_placed_cloak() ? size
                                                            : settings.cloak_radius;
        double thinnest = is_offset ? settings.cloak_thickness : HUGE_VAL;
        for (const Polygon &loop : all)
          if (settings.has_placed_cloak() && signed_area(loop) > 0 &&
              std::count(of_bodies.begin(), of_bodies.end(), loop) == 0)
            thinnest = std::min(thinnest, std::max(mean_width({loop}), request.wavelength / 8));
        chosen = choose_resolution(request, settings, radius, thinnest / 2);

        // Without an obstacle, a rectangle keeps the box of a ball.
        const Point centre = !of_bodies.empty()               ? whole(of_bodies).centre()
                             : settings.outline_files.empty() ? Point()
                                                              : box.centre();
        if (settings.half_width == 0)
          settings.half_width =
            parse_number(
              rounded_text(1.06 * std::max({(box.upper - centre).maxCoeff() + request.wavelength,
                                            (centre - box.lower).maxCoeff() + request.wavelength,
                                            request.reach_from(centre)}),
                           2))
              .value();
        domain = domain_about(centre, settings.half_width, *chosen.pml_thickness);
      }

      /// Turns the solid obstacle into a shell of this thickness. The cavity is not meshed, and
      /// its boundary gets the condition of the obstacle's first wall.
      void hollow_out(const double thickness)
      {
        Polygons cavities;
        for (auto &[filling, area] : named)
        {
          if (filling.kind != Filling::fluid || filling.index != 0)
            continue;
          const Polygons inside =
            grown_union(domain.symmetry().section(bodies), -thickness, 0.01 * thickness);
          const Polygons cavity =
            intersected(above_ground(without_slivers(inside, 0.01 * thickness), domain), area);
          if (cavity.empty())
            throw InputError(
              text("Geometry/Obstacle thickness = ", thickness,
                   ": a wall so thick fills the whole body. Make it thinner, or leave "
                   "it blank for a solid body."));
          area = without(area, cavity);
          cavities.insert(cavities.end(), cavity.begin(), cavity.end());
        }
        named.push_back({{"cavity", Filling::wall}, cavities});
      }

      void make_cloak()
      {
        if (!settings.has_placed_cloak())
          occupied = above_ground(
            settings.cloak_shape == CloakShape::circle ? circular_cloak() : offset_cloak(), domain);
        if (is_plain)
        {
          cloak = without(occupied, bodies);
          return;
        }
        const Polygons keep_out = union_of(named, {Filling::keep_out});
        const auto room_in = [&](const Polygons &envelope)
        {
          return without(without(envelope, keep_out),
                         settings.has_placed_cloak() ? bodies : sealed(bodies, domain));
        };
        for (const auto &[filling, area] : named)
          if (filling.kind == Filling::cloak)
            check_room(filling, area, room_in(area));
        const Polygons envelope =
          settings.has_placed_cloak() ? union_of(named, {Filling::cloak}) : occupied;
        cloak = above_ground(room_in(envelope), domain);
        if (!(area_of(cloak) > 1e-6 * area_of(envelope)))
          throw InputError(
            "Geometry/Regions: the keep-outs leave nothing of the cloak. Make them smaller.");
        for (const auto &[filling, area] : named)
          if (filling.kind == Filling::keep_out && intersected(area, envelope).empty())
            understood.warnings.push_back(text("Geometry/Regions: the keep-out ",
                                               excerpt(filling.name),
                                               " lies outside the cloak, and so changes nothing."));

        std::vector<Polygons *> neighbours{&cloak, &bodies};
        for (PlaneRegion &region : named)
          if (region.filling.is_body())
            neighbours.push_back(&region.area);
        share_corners(neighbours);
        occupied = above_ground(united(cloak, bodies), domain);
        neighbours.push_back(&occupied);
        share_corners(neighbours);
      }

      void check_room(const Filling &filling, const Polygons &drawn, const Polygons &room) const
      {
        if (!(area_of(room) > 1e-6 * area_of(drawn)))
          refuse_region(
            filling,
            "is empty, since the obstacle and the keep-outs cover it. Move it, or make it larger.");
        if (settings.feature_size > 0 && opened(room, 0.999 * settings.feature_size).empty())
          refuse_region(filling, text("is everywhere thinner than Design/Minimum feature size = ",
                                      settings.feature_size, ". Make it wider, or that smaller."));
      }

      void check_clear_of_pml(const double wavelength) const
      {
        const auto in_pml = [&](const Polygons &region) -> std::optional<Point>
        {
          for (const Polygon &loop : region)
            for (const Point &point : loop)
              if (domain.beyond(domain.observed, point) > -1e-3 * chosen.cloak_size)
                return point;
          return {};
        };
        const std::optional<Point> place = in_pml(occupied);
        if (!place)
          return;
        const Box box = box_of(occupied);
        const double least =
          settings.half_width + std::max(domain.beyond(domain.observed, box.lower),
                                         domain.beyond(domain.observed, box.upper));
        const std::string reason = text(
          "reaches the PML at ", point_text(*place, 2), ". Make Half width larger than ",
          rounded_text(least), " (", rounded_text(least + wavelength, 3), " leaves a wavelength)");
        for (const auto &[filling, area] : named)
          if (filling.kind == Filling::cloak && in_pml(intersected(area, occupied)))
            refuse_region(filling, reason + ".");
        throw InputError(
          text("Geometry/Half width = ", settings.half_width,
               settings.is_bare || settings.has_placed_cloak() ? ": the body " : ": the cloak ",
               reason, ", or Outline scale smaller."));
      }

      void consider_tight_domain(const ResolutionRequest &request)
      {
        const Point centre = domain.centre();
        double reach = 0;
        for (const Polygon &boundary : occupied)
          for (const Point &point : boundary)
            reach = std::max(reach, norm(point - centre));
        const double rim = std::max(1.02 * reach + chosen.host_size, request.reach_from(centre));
        if (rim > settings.half_width / 1.01)
        {
          if (request.given.tight)
            throw InputError(
              text("Discretization/Domain = tight: the box must hold a circle of radius ",
                   rounded_text(1.01 * rim),
                   " around the cloak. Make Geometry/Half width larger than that, or leave Domain "
                   "blank."));
          return;
        }
        const double in_box = expected_cells().all;
        const Domain box =
          std::exchange(domain, Domain::tight(centre, rim, *chosen.pml_thickness,
                                              settings.half_width, 2, settings.ground));
        // A box of modest size costs little, and its mesh.msh repeats the run's Q.
        constexpr double modest_cells = 50000;
        if (!request.given.tight &&
            (in_box < modest_cells || expected_cells().all > 0.25 * in_box ||
             request.is_long_beside(rim)))
        {
          domain = box;
          return;
        }
        chosen.is_tight = true;
        chosen.pml_cells *= tight_pml_factor;
      }

      Polygons offset_cloak() const
      {
        const double tolerance = 0.005 * settings.cloak_thickness;
        Polygons boundaries;
        for (Polygon &boundary : grown_union(is_plain ? bodies : filled(bodies),
                                             settings.cloak_thickness, tolerance / 4))
          if (const double area = signed_area(boundary);
              area > 0 || -area > 0.05 * chosen.cloak_size * perimeter(boundary))
            boundaries.push_back(std::move(boundary));
        return simplified_apart(boundaries, std::vector<double>(boundaries.size(), tolerance), {});
      }

      Polygons circular_cloak() const
      {
        const double radius = settings.cloak_radius;
        const Point centre = domain.centre();
        const int n =
          static_cast<int>(std::clamp(2 * pi * radius / (1.6 * chosen.cloak_size), 72., 1e5));
        Polygon circle;
        for (int i = 0; i < n; ++i)
          circle.push_back(centre + radius * direction_at(360. * i / n));
        for (const Polygon &body : bodies)
          for (const Point &point : body)
            if (norm(point - centre) > 0.995 * radius)
              throw InputError(text("Geometry/Cloak radius = ", radius,
                                    ": the body reaches the edge of the circular cloak at ",
                                    point_text(point, 2), ". Make Cloak radius larger."));
        return {circle};
      }

      GeometrySettings settings;
      /// Whether all bodies are alike and apart, with the cloak around them.
      bool is_plain;
      Domain domain;
      /// The union of the walls and the fluids.
      Polygons bodies;
      Polygons cloak;
      /// The union of those two. The rest is host.
      Polygons occupied;
    };
  } // namespace

  std::unique_ptr<Geometry> make_outlined_bodies(const GeometrySettings &settings,
                                                 const ResolutionRequest &request)
  {
    return std::make_unique<OutlinedBodies>(settings, request);
  }
} // namespace cloak
