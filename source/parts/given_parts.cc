#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/drawing.h>
#include <cloak/geometry/edge_index.h>
#include <cloak/geometry/ground.h>
#include <cloak/geometry/level_contours.h>
#include <cloak/geometry/narrow_places.h>
#include <cloak/parts/given_parts.h>

namespace cloak
{
  namespace
  {
    std::string span_of(const Polygons &region)
    {
      return point_text(box_of(region).lower, 2) + " to " + point_text(box_of(region).upper, 2);
    }

    /// `room` is the cloak and the obstacle, with their mirror images about an axis.
    void check_part(const GivenPart &part, const Footprint &footprint, const Polygons &room)
    {
      if (const auto crossing = find_crossing(part.loops))
        throw InputError(text(part.place, " crosses or touches itself at ",
                              point_text(crossing->place, 2),
                              ". List the corners in order around it."));
      const double area = area_of(part.loops);
      for (std::size_t hole = 1; hole < part.loops.size(); ++hole)
        if (!contains(part.loops[0], part.loops[hole][0]))
          throw InputError(part.place +
                           " has a hole outside its loop 0. Give that as a part of its own.");
      if (!(area > 1e-9 * std::pow(perimeter(part.loops[0]), 2)))
        throw InputError(part.place + " encloses no area. Give it a thickness.");

      const std::string where = text(": it reaches from ", span_of(part.loops),
                                     ", and the cloak from ", span_of(footprint.cloak()),
                                     ". Give the parts in the geometry's units and coordinates.");
      if (!without(part.loops, room).empty())
        throw InputError(part.place + " leaves the cloak" + where);
      if (area_of(without(part.loops, footprint.obstacle)) < 1e-6 * area)
        throw InputError(part.place + " lies within the obstacle" + where);
    }

    /// Each corner becomes a vertex of the mesh, so a part that has far more than its shape needs
    /// loses some. Other parts keep every digit, so that an exported parts.csv gives the same mesh
    /// again.
    Polygons without_needless_corners(const Polygons &parts, const PartScales &scales,
                                      Findings &findings)
    {
      constexpr double widths_per_tolerance = 100;
      const auto thinned = [&](const double largest_tolerance)
      {
        Polygons fewer = parts;
        for (Polygon &loop : fewer)
          if (count(loop) > 200 + 10 * perimeter(loop) / scales.feature)
            loop = simplified(loop, std::min(largest_tolerance,
                                             1e-3 * std::abs(signed_area(loop)) / perimeter(loop)));
        return fewer;
      };
      const double tolerance = 2e-3 * scales.feature;
      const EdgeIndex first_try(thinned(tolerance));
      if (first_try.loops() == parts)
        return parts;
      const double gap =
        narrowest_at_corners(first_try, Across::gap, widths_per_tolerance * tolerance);
      Polygons fewer = thinned(std::min(tolerance, gap / widths_per_tolerance));
      if (find_crossing(fewer))
        return parts;
      findings.notes.emplace_back("  Corners that hardly change their shape are left out");
      return fewer;
    }

    Polygons parts_of_file(const std::string &path, const Footprint &footprint,
                           const PartScales &scales, const GeometrySettings &geometry,
                           Findings &findings)
    {
      const auto whole = [&](const Polygons &region) { return geometry.symmetry->section(region); };
      // A round rim is a polygon here, which cuts a little off a part that touches it.
      const double slack =
        0.02 * footprint.thickness() + 1e-3 * norm(box_of(footprint.envelope).extent());
      const Polygons room = grown_union(whole(footprint.envelope), slack, 0.1 * slack);

      const std::vector<GivenPart> given =
        read_given_parts(path, geometry, whole(footprint.obstacle), findings);
      Polygons parts;
      for (const GivenPart &part : given)
      {
        check_part(part, footprint, room);
        parts.insert(parts.end(), part.loops.begin(), part.loops.end());
      }
      findings.notes.push_back(text("Parts ", path, ": ", given.size(), " parts, of area ",
                                    rounded_text(area_of(parts), 6)));
      if (given.empty())
        return parts;

      std::vector<Point> contacts;
      const Polygons joined = welded(parts, &contacts);
      if (const std::size_t n = connected_parts(joined).size();
          n != given.size() || !contacts.empty() || area_of(joined) < (1 - 1e-6) * area_of(parts))
      {
        findings.notes.push_back(text("  Some overlap or touch, and are joined into ", n));
        parts = joined;
      }
      if (!contacts.empty())
        findings.warnings.push_back(
          text(path, ": parts touch in a single point at ", point_text(contacts[0], 2),
               ". They are joined there by a tiny bridge, which no sound passes. Built parts would "
               "leak or break there, so let them overlap or move them apart."));
      parts = geometry.symmetry->meshed_part(parts, footprint.domain, "Design/File", findings);
      return without_needless_corners(parts, scales, findings);
    }

    Polygons parts_of_expression(const Expression &tau, const Footprint &footprint,
                                 const PartScales &scales)
    {
      const Polygons cloak = footprint.cloak();
      if (tau.is_constant())
        return tau({}) > 0 ? cloak : Polygons();
      // The formula need not be defined outside the cloak, where the nearest value stands in.
      const EdgeIndex edges(cloak);
      const double spacing = scales.feature / 6;
      const auto level = [&](const Point &point)
      {
        const EdgePlace place = edges.nearest(point);
        if (place.inside || place.distance > 2 * spacing)
          return place.inside ? tau(point) : -spacing;
        const Polygon &loop = cloak[place.loop];
        return tau((1 - place.along) * loop[place.edge] + place.along * next(loop, place.edge) -
                   0.2 * spacing * edge_normal(loop, place.edge));
      };
      Polygons parts;
      for (const Polygon &loop : level_contours(level, box_of(cloak), spacing))
        if (const Polygon fewer = simplified(loop, 0.002 * scales.feature); fewer.size() > 2)
          parts.push_back(fewer);
      return intersected(parts, cloak);
    }
  } // namespace

  Polygons given_parts(const DesignSettings &design, const Footprint &footprint,
                       const PartScales &scales, const GeometrySettings &geometry,
                       Findings &findings)
  {
    Polygons parts = design.file.empty()
                       ? parts_of_expression(design.expression, footprint, scales)
                       : parts_of_file(design.file, footprint, scales, geometry, findings);
    if (parts.empty() && (!design.file.empty() || !design.expression.is_constant()))
      findings.warnings.push_back(
        design.file.empty()
          ? "Design/Expression is nowhere above 0 in the cloak, so there are no parts."
          : design.file + " has no parts, so the cloak is empty.");

    const Polygons bodies = united(parts, footprint.obstacle);
    const Polygons solid = sealed(bodies, footprint.domain);
    if (const double pockets = area_of(without(solid, bodies)); pockets > 1e-6 * area_of(bodies))
      findings.notes.push_back(text("  No sound reaches pockets of area ", rounded_text(pockets),
                                    ", which count as solid"));
    if (area_of(without(footprint.envelope, solid)) < 0.01 * area_of(footprint.cloak()))
      throw InputError(
        "Design: the parts fill or seal the whole cloak. Make them the obstacle instead.");
    return parts;
  }
} // namespace cloak
