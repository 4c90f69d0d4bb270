#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/curve_chains.h>
#include <cloak/geometry/drawn_loops.h>
#include <cloak/geometry/polygons.h>
#include <cloak/geometry/profiles.h>

#include <algorithm>
#include <utility>

namespace cloak
{
  namespace
  {
    constexpr int most_loops = 5000;

    /// A rule for which curves are edges. The simplest rule that gives closed loops is taken.
    struct Reading
    {
      bool traces(const DrawnCurve &curve) const
      {
        if (curve.style != LineStyle::continuous)
          return with_dashes && curve.style == LineStyle::dashed;
        return curve.band.empty() || without_widths;
      }

      bool without_widths = false;
      bool with_dashes = false;
    };

    Polygon turned_as(Polygon loop, const bool is_outer)
    {
      if ((signed_area(loop) > 0) != is_outer)
        std::reverse(loop.begin(), loop.end());
      return loop;
    }

    Polygons region_of_band(const DrawnCurve &curve)
    {
      Polygons pieces;
      for (const Polygon &piece : curve.band)
        pieces.push_back(turned_as(piece, true));
      return united(pieces);
    }

    Polygons region_of_fill(const DrawnFill &fill)
    {
      Polygons loops;
      for (const Polygon &loop : fill.loops)
        if (loop.size() > 2)
        {
          const auto depth = std::count_if(fill.loops.begin(), fill.loops.end(),
                                           [&](const Polygon &other)
                                           { return &other != &loop && contains(other, loop[0]); });
          loops.push_back(turned_as(loop, depth % 2 == 0));
        }
      return loops.empty() ? loops : united(loops);
    }

    void add_edges(const Polygons &region, const std::string &path, const int line,
                   std::vector<Outline> &loops)
    {
      for (const Polygon &loop : region)
      {
        // Rounding leaves slivers between the pieces of a band.
        const Polygon edge = simplified(turned_as(loop, true), 1e-7 * perimeter(loop));
        if (signed_area(edge) > 1e-6 * area_of(region))
          loops.push_back({path, edge, std::vector<int>(edge.size(), line), "DXF drawing"});
      }
    }

    std::pair<std::vector<Outline>, Reading> traced_loops(const Drawing &drawing,
                                                          const std::string &path,
                                                          const bool is_profile, Findings &findings)
    {
      const bool has_more =
        !drawing.fills.empty() ||
        std::any_of(drawing.curves.begin(), drawing.curves.end(),
                    [](const DrawnCurve &curve)
                    { return curve.style == LineStyle::continuous && !curve.band.empty(); });
      std::string first_fault;
      std::size_t n_tried = drawing.curves.size() + 1;
      for (const Reading reading : {Reading{false, false}, {true, false}, {true, true}})
      {
        std::vector<DrawnCurve> curves;
        for (const DrawnCurve &curve : drawing.curves)
          if (reading.traces(curve))
            curves.push_back({curve.points, curve.line});
        if (std::exchange(n_tried, curves.size()) == curves.size())
          continue;
        if (is_profile)
          close_along_axis(curves);
        try
        {
          if (std::vector<Outline> loops = chained_loops(std::move(curves), path, findings);
              !loops.empty() || has_more)
            return {std::move(loops), reading};
        }
        catch (const InputError &error)
        {
          first_fault = first_fault.empty() ? error.what() : first_fault;
        }
      }
      throw InputError(first_fault.empty()
                         ? path + ": the drawing has no closed outline. Centre lines are left out."
                         : first_fault);
    }

    Polygons covered_by(const std::vector<Outline> &loops)
    {
      if (count(loops) > most_loops)
        throw InputError(text(loops[0].path, ": the drawing is past the limit of ", most_loops,
                              " closed outlines."));
      Polygons polygons;
      for (const Outline &loop : loops)
        polygons.push_back(loop.points);
      return polygons.empty() ? polygons : united(polygons);
    }

    /// Most fills shade an outline. One that has none is a body of its own.
    void add_lone_fills(const Drawing &drawing, const std::string &path,
                        std::vector<Outline> &loops, Findings &findings)
    {
      const Polygons outlined = covered_by(loops);
      Polygons lone;
      int first_line = 0;
      for (const DrawnFill &fill : drawing.fills)
      {
        if (count(fill.loops) > most_loops)
          throw InputError(text(path, ", line ", fill.line, ": this fill is past the limit of ",
                                most_loops, " loops."));
        const Polygons region = region_of_fill(fill);
        if (region.empty())
          continue;
        for (const Polygons &piece : connected_parts(region))
        {
          const double outside = area_of(without(piece, outlined)) / area_of(piece);
          const std::string start =
            text(path, ", line ", fill.line, ": the fill at ", point_text(piece[0][0], 2));
          if (outside > 0.98)
          {
            lone.insert(lone.end(), piece.begin(), piece.end());
            first_line = first_line == 0 ? fill.line : first_line;
            if (fill.is_solid)
              findings.notes.push_back("  " + start + " has no outline, and is taken as solid");
            else
              findings.warnings.push_back(start + " is a hatch with no outline. It is taken as "
                                                  "solid. If it is not, freeze its layer.");
          }
          else if (outside > 0.02)
            findings.warnings.push_back(
              text(start, " lies by ", rounded_text(100 * outside, 2),
                   "% outside the outlines. Only the outlines are used."));
        }
      }
      if (!lone.empty())
        add_edges(united(lone), path, first_line, loops);
    }

    /// Dashes within a body show hidden edges. Elsewhere they might have been meant as a body.
    void report_dashes(const Drawing &drawing, const Reading &reading,
                       const std::vector<Outline> &loops, Findings &findings)
    {
      const Polygons outlined = covered_by(loops);
      const Polygons near_bodies = grown_union(outlined, 1e-3 * norm(box_of(outlined).extent()),
                                               1e-3 * norm(box_of(outlined).extent()));
      const auto is_outside = [&](const Point &point)
      {
        return std::none_of(near_bodies.begin(), near_bodies.end(),
                            [&](const Polygon &loop) { return contains(loop, point); });
      };
      int n_left_out = 0;
      int doubtful_line = 0;
      for (const DrawnCurve &curve : drawing.curves)
      {
        n_left_out += curve.style != LineStyle::continuous && !reading.traces(curve) ? 1 : 0;
        if (doubtful_line == 0 && curve.style == LineStyle::dashed &&
            (reading.with_dashes || is_outside(curve.points[0]) ||
             is_outside(curve.points[curve.points.size() / 2])))
          doubtful_line = curve.line;
      }
      if (n_left_out > 0)
        findings.notes.push_back(
          text("  Curves left out, since they are dashed or centre lines: ", n_left_out));
      if (doubtful_line > 0)
        findings.warnings.push_back(
          text(loops[0].path, ", line ", doubtful_line,
               reading.with_dashes
                 ? ": dashed lines are taken as edges, since the continuous ones close no outline."
                 : ": this dashed line is left out. If it is the edge of a body, draw it as a "
                   "continuous line."));
    }
  } // namespace

  std::vector<Outline> loops_of(const Drawing &drawing, const std::string &path,
                                const bool is_profile, Findings &findings)
  {
    auto [loops, reading] = traced_loops(drawing, path, is_profile, findings);

    Polygons bands;
    int first_line = 0;
    for (const DrawnCurve &curve : drawing.curves)
      if (curve.style == LineStyle::continuous && !curve.band.empty())
      {
        first_line = first_line == 0 ? curve.line : first_line;
        for (Polygon &loop : region_of_band(curve))
          bands.push_back(std::move(loop));
      }
    if (!bands.empty() && reading.without_widths)
      findings.warnings.push_back(
        text(path, ", line ", first_line,
             ": the widths of polylines are left out, since they are parts of outlines."));
    else if (!bands.empty())
    {
      findings.notes.push_back(text("  Polylines with a width are taken as solid bands, of area ",
                                    rounded_text(area_of(united(bands)), 6)));
      add_edges(united(bands), path, first_line, loops);
    }

    add_lone_fills(drawing, path, loops, findings);
    if (loops.empty())
      throw InputError(path + ": the drawing has no closed outline.");
    report_dashes(drawing, reading, loops, findings);
    return std::move(loops);
  }
} // namespace cloak
