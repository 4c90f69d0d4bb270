#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/drawing.h>
#include <cloak/geometry/ground.h>
#include <cloak/geometry/narrow_places.h>
#include <cloak/geometry/polygons.h>
#include <cloak/geometry/profiles.h>
#include <cloak/mesh/element_splitting.h>
#include <cloak/mesh/geometry.h>
#include <cloak/mesh/outline_mesher.h>

namespace cloak
{
  namespace
  {
    std::vector<Polygon> polygons_of(const std::vector<Outline> &outlines)
    {
      std::vector<Polygon> polygons;
      polygons.reserve(outlines.size());
      for (const Outline &outline : outlines)
        polygons.push_back(outline.points);
      return polygons;
    }

    void check_apart(const std::vector<Outline> &outlines)
    {
      if (const auto crossing = find_crossing(polygons_of(outlines)))
      {
        const Outline &first = outlines[crossing->polygons[0]];
        const Outline &second = outlines[crossing->polygons[1]];
        const std::string start =
          text(first.path, ", line ", first.lines[crossing->edges[0]], ": ");
        const std::string other = text("line ", second.lines[crossing->edges[1]]);
        const std::string place = point_text(crossing->place, 2);
        throw InputError(&first == &second
                           ? text(start, "the outline crosses or touches itself at ", place,
                                  ", where it meets the edge at ", other,
                                  ". List the points in order around the body.")
                           : text(start, "this body overlaps or touches that of ", second.path,
                                  " (", other, ") at ", place,
                                  ". Move them apart, or join them into one outline. For one "
                                  "material within another, as in a fish with its bladder, make a "
                                  "mesh and name its materials in Geometry/Regions."));
      }
      for (const Outline &inner : outlines)
        for (const Outline &outer : outlines)
          if (&inner != &outer && contains(outer.points, inner.points[0]))
            throw InputError(text(inner.path, ", line ", inner.lines[0],
                                  ": this body overlaps that of ", outer.path,
                                  ": it lies inside it at ", point_text(inner.points[0], 2),
                                  ". Outlines cannot nest. For one material within another, as in "
                                  "a fish with its bladder, make a mesh and name its materials in "
                                  "Geometry/Regions. Otherwise remove the inner one."));
    }

    /// Simplifies each polygon to its tolerance, or as far short of that as keeps them all apart
    /// and their feet on the ground.
    std::vector<Polygon> simplified_apart(const std::vector<Polygon> &polygons,
                                          const std::vector<double> &tolerances,
                                          const Domain &domain)
    {
      const auto feet = [&](const Polygons &loops)
      {
        Box box;
        for (const Polygon &loop : loops)
          for (const Point &corner : loop)
            if (domain.is_on_ground(corner))
              box.include(corner);
        return std::pair(box.lower[0], box.upper[0]);
      };
      for (int halvings = 0; halvings < 20; ++halvings)
      {
        std::vector<Polygon> result(polygons.size());
        for (int i = 0; i < count(polygons); ++i)
          result[i] = simplified(polygons[i], std::ldexp(tolerances[i], -halvings));
        if (std::all_of(result.begin(), result.end(),
                        [](const Polygon &p) { return p.size() > 2; }) &&
            !find_crossing(result) && feet(result) == feet(polygons))
          return result;
      }
      return polygons;
    }

    class OutlinedBodies : public Geometry
    {
    public:
      OutlinedBodies(GeometrySettings settings, const ResolutionRequest &request)
        : fluids(settings.fluids)
      {
        bodies = read_bodies(settings);
        if (settings.is_axial())
          cut_at_axis(settings);
        else if (settings.ground != Ground::none)
          cut_at_ground(settings);
        Box box = box_of(bodies);
        box.lower[1] = settings.ground == Ground::none ? box.lower[1] : -box.upper[1];
        if (settings.is_bare)
          std::tie(settings.cloak_thickness, settings.half_width) = room_around_bare_body(
            box.extent().maxCoeff() / 2, request.wavelength, settings.half_width);
        const double radius =
          settings.circular_cloak
            ? settings.cloak_radius
            : std::max(box.extent()[0], box.extent()[1]) / 2 + settings.cloak_thickness;
        chosen =
          choose_resolution(request, settings, radius,
                            settings.circular_cloak ? HUGE_VAL : settings.cloak_thickness / 2);
        domain = domain_about(box.centre(), settings, *chosen.pml_thickness);

        drop_needless_points(request.wavelength, request.is_precise ? 0.1 : 1);
        if (settings.circular_cloak)
          make_circular_cloak(settings.cloak_radius);
        else
          make_offset_cloak(settings.cloak_thickness);
        cloak_boundaries = above_ground(cloak_boundaries, domain);
        highest = box_of(settings.is_bare ? bodies : cloak_boundaries).upper[1];
        for (const Polygon &boundary : cloak_boundaries)
          for (const Point &point : boundary)
            if (domain.beyond(domain.observed, point) > -1e-3 * chosen.cloak_size)
              throw InputError(text("Geometry/Half width = ", settings.half_width,
                                    settings.is_bare ? ": the body" : ": the cloak",
                                    " reaches the PML at ", point_text(point, 2),
                                    ". Make Half width larger than ", rounded_text(radius),
                                    ", or Outline scale smaller."));
        if (request.given.tight != false)
          consider_tight_domain(request, settings);
      }

      CellCounts expected_cells() const override
      {
        constexpr double cells_per_square = 1.7;
        constexpr double cells_per_point = 12;
        double cloak_area = 0;
        double n_points = 0;
        for (const Polygon &boundary : cloak_boundaries)
          cloak_area += signed_area(boundary);
        for (const Polygon &body : bodies)
        {
          cloak_area -= signed_area(body);
          n_points += count(body);
        }
        double cloak = cells_per_square * cloak_area / std::pow(chosen.cloak_size, 2) +
                       cells_per_point * n_points;
        cloak = std::ldexp(cloak, 2 * chosen.cloak_halvings);
        const double fluid =
          fluids.empty()
            ? 0
            : 2 * cells_per_square * area_of(bodies) /
                std::pow(std::min(chosen.cloak_size, fluid_cell_sizes(fluids, chosen.host_size)[0]),
                         2);
        return {cloak,
                cloak + fluid +
                  cells_per_square * domain.outer.measure(2) / std::pow(chosen.host_size, 2),
                1, domain.is_tight()};
      }

      CoarseMesh make_mesh() const override
      {
        CoarseMesh mesh = domain.has_ground() || !fluids.empty()
                            ? mesh_regions({without(cloak_boundaries, bodies)}, cloak_boundaries,
                                           bodies, domain, chosen, !fluids.empty())
                            : mesh_outlines(bodies, cloak_boundaries, domain, chosen);
        mesh.fluid_sizes = fluid_cell_sizes(fluids, longest_over_typical * chosen.host_size);
        mesh.mark_obstacle([&](const int cell, int)
                           { return mesh.regions[cell] == Region::cloak; });
        return mesh;
      }

    private:
      static Domain domain_about(const Point &centre, const GeometrySettings &settings,
                                 const double pml_thickness)
      {
        Box observed = Box{centre, centre}.grown(settings.half_width, 2);
        observed.lower[1] = settings.ground == Ground::none ? observed.lower[1] : 0;
        return Domain::around(observed, pml_thickness, 2, settings.ground);
      }

      void consider_tight_domain(const ResolutionRequest &request, const GeometrySettings &settings)
      {
        const Point centre = domain.centre();
        double reach = 0;
        for (const Polygon &boundary : cloak_boundaries)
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

      void cut_at_axis(const GeometrySettings &settings)
      {
        const Box box = box_of(bodies);
        domain = Domain::around({{box.lower[0], 0}, {box.upper[0], box.extent()[1]}}, 0, 2,
                                settings.ground);
        bodies = revolved_profiles(bodies, domain, understood);
        if (const Polygons solid = fluids.empty() ? sealed(bodies, domain) : bodies;
            area_of(solid) > (1 + 1e-6) * area_of(bodies))
        {
          understood.notes.emplace_back(
            "  No sound reaches its pockets on the axis, which count as solid");
          bodies = solid;
        }
      }

      void cut_at_ground(const GeometrySettings &settings)
      {
        domain = domain_about({box_of(bodies).centre()[0], 0}, settings, 0);
        for (const Polygon &body : bodies)
          if (above_ground({body}, domain).empty())
            throw InputError("Geometry/Outline files: the body at " + point_text(body[0], 2) +
                             " lies wholly below Geometry/Ground, which is the line y = 0. Move it "
                             "up, or leave it out.");
        const double whole = area_of(bodies);
        bodies = above_ground(bodies, domain);
        const double above = area_of(bodies);
        if (above < (1 - 1e-6) * whole)
          understood.notes.push_back("  The ground cuts off an area of " +
                                     rounded_text(whole - above));
        if (fluids.empty())
          bodies = sealed(bodies, domain);
        if (area_of(bodies) > (1 + 1e-6) * above)
          understood.notes.push_back(text("  No sound reaches pockets of area ",
                                          rounded_text(area_of(bodies) - above),
                                          " above the ground, which count as solid"));
      }

      std::vector<Polygon> read_bodies(const GeometrySettings &settings)
      {
        constexpr int most_bodies = 1000;
        std::vector<Outline> outlines;
        for (const std::string &path : settings.outline_files)
          for (Outline &outline : read_bodies_file(path, settings, understood))
            outlines.push_back(std::move(outline));
        if (outlines.empty() || count(outlines) > most_bodies)
          throw InputError(
            text("Geometry/Outline files: give from 1 to ", most_bodies, " bodies."));
        check_apart(outlines);
        for (Outline &outline : outlines)
        {
          for (Point &point : outline.points)
            point = settings.outline_scale * point;
          if (!(signed_area(outline.points) > 1e-9 * std::pow(perimeter(outline.points), 2)))
            throw InputError(outline.path +
                             ": the outline encloses no area. Give the body a thickness.");
          const Box box = bounding_box(outline.points);
          understood.notes.push_back(
            text("Outline ", outline.path, ": ", outline.format, ", ", outline.points.size(),
                 " points, area ", rounded_text(signed_area(outline.points), 6), ", extent ",
                 point_text(box.lower, 2), " to ", point_text(box.upper, 2)));
        }
        return polygons_of(outlines);
      }

      /// Every point that stays becomes a vertex, so the wavelength and the area decide which do.
      void drop_needless_points(const double wavelength, const double care)
      {
        const auto usual_tolerance = [&](const Polygon &body)
        { return care * std::min(wavelength / 1000, 0.003 * signed_area(body) / perimeter(body)); };
        // The width of a neck tunes a resonator, and must not change by more than a hundredth.
        constexpr double widths_per_tolerance = 100;
        Polygons fewer;
        double largest = 0;
        for (const Polygon &body : bodies)
          if (const Polygon plain = simplified(body, usual_tolerance(body)); plain.size() > 2)
          {
            fewer.push_back(plain);
            largest = std::max(largest, usual_tolerance(body));
          }
        const double neck =
          narrowest_at_corners(EdgeIndex(fewer), Across::gap, widths_per_tolerance * largest);

        std::vector<double> tolerances;
        for (const Polygon &body : bodies)
        {
          double tolerance =
            std::clamp(neck / widths_per_tolerance, std::min(0.05 * largest, usual_tolerance(body)),
                       usual_tolerance(body));
          // A scanned outline is rough on a scale that the wave does not see.
          const auto is_rough = [&](const Polygon &polygon)
          { return count(polygon) > 200 + 10 * perimeter(polygon) / chosen.cloak_size; };
          while (tolerance < wavelength / 100 && is_rough(simplified(body, tolerance)))
            tolerance *= 2;
          tolerances.push_back(tolerance);
        }
        bodies = above_ground(simplified_apart(bodies, tolerances, domain), domain);
      }

      void make_offset_cloak(const double thickness)
      {
        const double tolerance = 0.005 * thickness;
        for (Polygon &boundary : grown_union(bodies, thickness, tolerance / 4))
          if (const double area = signed_area(boundary);
              area > 0 || -area > 0.05 * chosen.cloak_size * perimeter(boundary))
            cloak_boundaries.push_back(std::move(boundary));
        cloak_boundaries = simplified_apart(
          cloak_boundaries, std::vector<double>(cloak_boundaries.size(), tolerance), {});
      }

      void make_circular_cloak(const double radius)
      {
        const Point centre = domain.centre();
        const int n =
          static_cast<int>(std::clamp(2 * pi * radius / (1.6 * chosen.cloak_size), 72., 1e5));
        Polygon &circle = cloak_boundaries.emplace_back();
        for (int i = 0; i < n; ++i)
          circle.push_back(centre + radius * direction_at(360. * i / n));
        for (const Polygon &body : bodies)
          for (const Point &point : body)
            if (norm(point - centre) > 0.995 * radius)
              throw InputError(text("Geometry/Cloak radius = ", radius,
                                    ": the body reaches the edge of the circular cloak at ",
                                    point_text(point, 2), ". Make Cloak radius larger."));
      }

      std::vector<Fluid> fluids;
      Domain domain;
      std::vector<Polygon> bodies;
      std::vector<Polygon> cloak_boundaries;
    };
  } // namespace

  std::unique_ptr<Geometry> make_outlined_bodies(const GeometrySettings &settings,
                                                 const ResolutionRequest &request)
  {
    return std::make_unique<OutlinedBodies>(settings, request);
  }
} // namespace cloak
