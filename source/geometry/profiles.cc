#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/ground.h>
#include <cloak/geometry/polygons.h>
#include <cloak/geometry/profiles.h>

#include <map>

namespace cloak
{
  namespace
  {

    /// Applies Pappus's rule edge by edge.
    double revolved_volume(const Polygon &loop)
    {
      double volume = 0;
      for (int i = 0; i < count(loop); ++i)
      {
        const Point &a = loop[i];
        const Point &b = next(loop, i);
        volume += pi / 3 * (a[0] - b[0]) * (a[1] * a[1] + a[1] * b[1] + b[1] * b[1]);
      }
      return volume;
    }
  } // namespace

  Polygons mirrored(Polygons region)
  {
    for (Polygon &loop : region)
    {
      std::reverse(loop.begin(), loop.end());
      for (Point &corner : loop)
        corner[1] = -corner[1];
    }
    return region;
  }

  void close_along_axis(std::vector<DrawnCurve> &curves)
  {
    Box box;
    for (const DrawnCurve &curve : curves)
      for (const Point &point : curve.points)
        box.include(point);
    const double slack = 1e-6 * norm(box.extent());
    const auto is_on_axis = [&](const Point &point) { return std::abs(point[1]) <= slack; };
    curves.erase(
      std::remove_if(curves.begin(), curves.end(),
                     [&](const DrawnCurve &curve)
                     { return std::all_of(curve.points.begin(), curve.points.end(), is_on_axis); }),
      curves.end());

    // This maps the x of each open end to its line in the file. Two ends that meet cancel.
    std::map<double, int> open_ends;
    for (const DrawnCurve &curve : curves)
      for (const Point &end : {curve.points.front(), curve.points.back()})
      {
        if (!is_on_axis(end))
          continue;
        const auto other = open_ends.lower_bound(end[0] - 100 * slack);
        if (other != open_ends.end() && other->first <= end[0] + 100 * slack)
          open_ends.erase(other);
        else
          open_ends.emplace(end[0], curve.line);
      }
    for (auto end = open_ends.begin(); end != open_ends.end() && std::next(end) != open_ends.end();
         std::advance(end, 2))
    {
      DrawnCurve &closure = curves.emplace_back();
      closure.points = {Point(end->first, 0), Point(std::next(end)->first, 0)};
      closure.line = end->second;
    }
  }

  void move_centre_line_to_axis(Drawing &drawing, const std::string &path, Findings &findings)
  {
    Box body;
    for (const DrawnCurve &curve : drawing.curves)
      if (curve.style == LineStyle::continuous)
        for (const Point &point : curve.points)
          body.include(point);
    const double slack = 1e-4 * norm(body.extent());
    if (!std::isfinite(slack))
      return;

    // The axis of a section runs through its middle, and that of a profile along or below it.
    std::vector<double> heights;
    bool has_upright_axis = false;
    for (const DrawnCurve &curve : drawing.curves)
    {
      const Box line = bounding_box(curve.points);
      const Point middle = line.centre();
      if (curve.style != LineStyle::centre)
        continue;
      if (line.extent()[1] < slack && std::abs(middle[1]) < slack)
        return;
      if (line.extent()[1] < slack && line.extent()[0] > 0.9 * body.extent()[0] &&
          (middle[1] < body.lower[1] + slack || std::abs(middle[1] - body.centre()[1]) < slack))
        heights.push_back(middle[1]);
      has_upright_axis =
        has_upright_axis || (line.extent()[0] < slack && line.extent()[1] > 0.9 * body.extent()[1]);
    }
    if (heights.empty())
    {
      if (has_upright_axis)
        findings.warnings.push_back(
          path + ": its only centre line is upright, but the body is revolved about the x axis. If "
                 "that line is its axis, turn the drawing by 90 degrees.");
      return;
    }
    const double axis = *std::min_element(heights.begin(), heights.end());
    findings.warnings.push_back(text(path, ": its centre line is at y = ", rounded_text(axis),
                                     ", and not at y = 0. The body is revolved about that line. "
                                     "For a ring about y = 0, remove the line."));
    const auto move = [&](Polygon &points)
    {
      for (Point &point : points)
        point[1] -= axis;
    };
    for (DrawnCurve &curve : drawing.curves)
    {
      move(curve.points);
      std::for_each(curve.band.begin(), curve.band.end(), move);
    }
    for (DrawnFill &fill : drawing.fills)
      std::for_each(fill.loops.begin(), fill.loops.end(), move);
  }

  Polygons settled_on_axis(Polygons bodies)
  {
    for (Polygon &body : bodies)
    {
      const double slack = 1e-4 * bounding_box(body).extent()[1];
      for (Point &corner : body)
        corner[1] = std::abs(corner[1]) < slack ? 0 : corner[1];
    }
    return bodies;
  }

  Polygons upper_halves(const Polygons &bodies, const Domain &domain, const std::string &key,
                        Findings &findings)
  {
    const Polygons settled = settled_on_axis(bodies);
    Polygons upper = above_ground(settled, domain);
    const Polygons lower = above_ground(mirrored(settled), domain);
    if (!lower.empty())
    {
      const Polygons odd = united(without(upper, lower), without(lower, upper));
      // A fin on one side has little area, but reaches far.
      const double reach = 0.1 * box_of(lower).extent()[1];
      const auto sticks_out = [&](const Polygons &half, const Polygons &other)
      { return !without(half, grown_union(other, reach, 0.1 * reach)).empty(); };
      if (area_of(odd) > 0.02 * area_of(upper) || sticks_out(upper, lower) ||
          sticks_out(lower, upper))
        throw InputError(
          text(key,
               ": with Symmetry = axial the outline is revolved about the x axis, "
               "but it reaches below that axis and is not symmetric about it, as near x = ",
               rounded_text(box_of(odd).centre()[0]), ". It reaches from y = ",
               rounded_text(box_of(bodies).lower[1]), " to ", rounded_text(box_of(bodies).upper[1]),
               ". Give the profile in y ≥ 0, or centre the section on y = 0."));
      findings.notes.push_back(text("  The section's upper half is revolved; the lower differs by ",
                                    rounded_text(100 * area_of(odd) / area_of(upper), 2),
                                    "% of its area"));
    }
    return upper;
  }

  Polygons revolved_profiles(const Polygons &bodies, const Domain &domain, Findings &findings)
  {
    Polygons upper = upper_halves(bodies, domain, "Geometry/Outline files", findings);
    for (const Polygon &body : upper)
    {
      const Box box = bounding_box(body);
      const bool is_ring = signed_area(body) > 0 && box.lower[1] > 0;
      if (signed_area(body) > 0)
        findings.notes.push_back(text("  Revolved, it gives a ", is_ring ? "ring" : "body",
                                      " of volume ", rounded_text(revolved_volume(body), 6)));
      if (is_ring && box.lower[1] < 0.2 * box.upper[1])
        findings.warnings.push_back(
          text("Geometry/Outline files: the outline stays ", rounded_text(box.lower[1], 3),
               " off the axis, so it is a ring with a hole of that radius. A solid body's profile "
               "starts and ends at y = 0."));
    }
    return upper;
  }
} // namespace cloak
