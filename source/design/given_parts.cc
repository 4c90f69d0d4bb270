#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/design/given_parts.h>
#include <cloak/design/level_contours.h>
#include <cloak/mesh/drawing.h>
#include <cloak/mesh/edge_index.h>
#include <cloak/mesh/ground.h>

namespace cloak
{
  namespace
  {
    std::string span_of(const Polygons &region)
    {
      return point_text(box_of(region).lower, 2) + " to " + point_text(box_of(region).upper, 2);
    }

    void check_part(const GivenPart &part, const Footprint &footprint)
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
      // A ball's rim is a polygon here, which cuts a little off a part that touches it.
      if (area_of(without(part.loops, footprint.envelope)) > 0.02 * area)
        throw InputError(part.place + " leaves the cloak" + where);
      if (area_of(without(part.loops, footprint.obstacle)) < 1e-6 * area)
        throw InputError(part.place + " lies within the obstacle" + where);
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
                       const PartScales &scales, const LengthUnit &unit, Findings &findings)
  {
    Polygons parts;
    if (design.parts_file.empty())
      parts = parts_of_expression(design.expression, footprint, scales);
    else
    {
      const std::vector<GivenPart> given = read_given_parts(design.parts_file, unit, findings);
      for (const GivenPart &part : given)
      {
        check_part(part, footprint);
        parts.insert(parts.end(), part.loops.begin(), part.loops.end());
      }
      findings.notes.push_back(text("Parts ", design.parts_file, ": ", given.size(),
                                    " parts, of area ", rounded_text(area_of(parts), 6)));
      if (const std::size_t n = connected_parts(parts).size();
          n != given.size() || area_of(united(parts)) < (1 - 1e-6) * area_of(parts))
      {
        findings.notes.push_back(text("  Some overlap or touch, and are joined into ", n));
        parts = united(parts);
      }
    }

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
