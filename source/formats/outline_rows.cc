#include "outline_rows.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>

#include <utility>

namespace cloak
{
  namespace
  {
    using Row = OutlineRow;

    /// Returns the first row of an airfoil's second surface if both run from nose to tail, or 0.
    int second_surface(const std::vector<Row> &rows)
    {
      if (rows.size() < 6)
        return 0;
      Box box;
      for (const Row &row : rows)
        box.include(row.point);
      const double chord = box.extent()[0];
      int start = 0;
      for (int i = 1; i < count(rows); ++i)
      {
        const double step = rows[i].point[0] - rows[i - 1].point[0];
        if (step < -0.9 * chord && start == 0)
          start = i;
        else if (step < -0.01 * chord)
          return 0;
      }
      const bool is_pair = start >= 3 && start + 3 <= count(rows) &&
                           norm(rows[start].point - rows[0].point) < 0.1 * chord &&
                           rows.back().point[0] > box.upper[0] - 0.1 * chord;
      return is_pair ? start : 0;
    }

    /// Puts a Lednicer file in order. Its count line is often wrong, so the points themselves
    /// decide.
    bool reorder_lednicer(std::vector<Row> &rows)
    {
      const auto is_count = [](const double value)
      { return value >= 3 && value == std::floor(value); };
      if (!rows.empty() && is_count(rows[0].point[0]) && is_count(rows[0].point[1]))
      {
        std::vector<Row> without_counts(rows.begin() + 1, rows.end());
        if (second_surface(without_counts) > 0 && rows[0].point != rows[1].point)
          rows = std::move(without_counts);
      }
      const int start = second_surface(rows);
      std::reverse(rows.begin(), rows.begin() + start);
      return start > 0;
    }

    /// A profile that stops off the axis has a flat end there. Joining its ends, as those of a
    /// polygon, would bore a cone out of the body.
    void add_flat_ends(std::vector<Row> &rows, const RowSource &source, Findings &findings)
    {
      Box box;
      for (const Row &row : rows)
        box.include(row.point);
      const double slack = 1e-4 * box.extent()[1];
      if (rows.size() < 2 || (box.lower[1] < -slack && box.upper[1] > slack) ||
          rows.front().point == rows.back().point)
        return;
      const auto is_on_axis = [&](const Row &row) { return std::abs(row.point[1]) <= slack; };
      const auto by_x = [](const Row &a, const Row &b) { return a.point[0] < b.point[0]; };
      const bool runs_one_way = std::is_sorted(rows.begin(), rows.end(), by_x) ||
                                std::is_sorted(rows.rbegin(), rows.rend(), by_x);

      // A table may list stations beyond the body, with a radius of 0.
      if (runs_one_way && (source.is_radial ||
                           std::count_if(rows.begin(), rows.end(), is_on_axis) + 3 <= count(rows)))
      {
        const auto nose = std::find_if_not(rows.begin(), rows.end(), is_on_axis);
        if (nose == rows.end())
          return;
        rows.erase(rows.begin(), nose == rows.begin() ? nose : nose - 1);
        while (is_on_axis(rows.back()) && is_on_axis(rows[rows.size() - 2]))
          rows.pop_back();
      }

      const bool starts_on_axis = is_on_axis(rows.front());
      const bool ends_on_axis = is_on_axis(rows.back());
      if (std::count_if(rows.begin(), rows.end(), is_on_axis) !=
          (starts_on_axis != ends_on_axis ? 1 : 0))
        return;
      if (!starts_on_axis && !ends_on_axis && !(source.is_radial && runs_one_way))
      {
        if (runs_one_way)
          findings.warnings.push_back(
            source.path + ": the profile does not end on the axis, so its ends are joined and it "
                          "gives a ring. For a solid body with flat ends, call its columns x and "
                          "radius, or add the points on the axis.");
        return;
      }
      if (!starts_on_axis)
        rows.insert(rows.begin(), {Point(rows.front().point[0]), rows.front().line});
      if (!ends_on_axis)
        rows.push_back({Point(rows.back().point[0]), rows.back().line});
      findings.notes.push_back(
        text("Outline ", source.path, ": the profile stops off the axis, so the body gets ",
             starts_on_axis || ends_on_axis ? "a flat end" : "two flat ends"));
    }

    Outline make_outline(std::vector<Row> rows, const RowSource &source, Findings &findings)
    {
      const std::string &path = source.path;
      Outline outline{path, {}, {}, reorder_lednicer(rows) ? "Lednicer airfoil" : source.format};
      if (source.is_profile && outline.format == source.format)
        add_flat_ends(rows, source, findings);
      Box box;
      for (const Row &row : rows)
        box.include(row.point);
      const double same = 1e-9 * norm(box.extent());
      for (const Row &row : rows)
        if (outline.points.empty() || norm(row.point - outline.points.back()) > same)
        {
          outline.points.push_back(row.point);
          outline.lines.push_back(row.line);
        }
      while (outline.points.size() > 1 &&
             norm(outline.points.back() - outline.points.front()) <= same)
      {
        outline.points.pop_back();
        outline.lines.pop_back();
      }
      if (outline.points.size() < 3)
        throw InputError(text(
          path,
          ": an outline needs at least 3 different points, one a line as x and y, but this has ",
          outline.points.size(), "."));
      if (signed_area(outline.points) < 0)
      {
        std::reverse(outline.points.begin(), outline.points.end());
        std::reverse(outline.lines.begin(), outline.lines.end());
      }
      return outline;
    }

    /// The rows between two gaps.
    struct Stretch
    {
      explicit Stretch(const std::vector<Row> &rows)
        : first(rows.front().point), last(rows.back().point), closing(norm(last - first))
      {
        Polygon polygon;
        double length = closing;
        for (const Row &row : rows)
        {
          const double step = polygon.empty() ? 0 : norm(row.point - polygon.back());
          longest_step = std::max(longest_step, step);
          length += step;
          polygon.push_back(row.point);
        }
        has_area = std::abs(signed_area(polygon)) > 1e-3 * length * length;
        is_plump = std::abs(signed_area(polygon)) > 0.03 * length * length;
      }

      /// Returns whether its closing edge would be about as long as the others.
      bool looks_closed() const { return has_area && closing < 1.5 * longest_step; }

      /// Unlike the side of an airfoil or of a smooth body, it makes sense as a polygon of its own.
      bool looks_like_polygon() const { return is_plump && closing < 3 * longest_step; }

      Point first;
      Point last;
      double closing;
      double longest_step = 0;
      bool has_area;
      bool is_plump;
    };
  } // namespace

  double signed_area(const Polygon &polygon)
  {
    double twice = 0;
    for (int i = 2; i < count(polygon); ++i)
      twice += cross(polygon[i - 1] - polygon[0], polygon[i] - polygon[0])[2];
    return twice / 2;
  }

  std::vector<Outline> bodies_of(std::vector<Row> rows, const RowSource &source, Findings &findings)
  {
    const std::string &path = source.path;
    if (std::vector<Row> copy = rows; rows.empty() || reorder_lednicer(copy))
      return {make_outline(std::move(rows), source, findings)};
    std::vector<std::vector<Row>> pieces;
    for (const Row &row : rows)
    {
      if (pieces.empty() || row.gap_line > 0)
        pieces.emplace_back();
      pieces.back().push_back(row);
    }
    std::vector<Outline> bodies;
    std::vector<Row> body = pieces[0];
    Stretch before(body);
    for (std::size_t i = 1; i < pieces.size(); ++i)
    {
      const Stretch after(pieces[i]);
      const double jump = norm(after.first - before.last);
      const double widest_closing = std::max(before.closing, after.closing);
      const bool both_have_area = before.has_area && after.has_area;
      const bool both_closed = before.looks_closed() && after.looks_closed();
      if (both_have_area && (jump > 2 * widest_closing ||
                             (both_closed && widest_closing < 1e-3 * before.longest_step)))
        bodies.push_back(make_outline(std::exchange(body, {}), source, findings));
      else if (jump > 0 && before.looks_like_polygon() && after.looks_like_polygon())
      {
        findings.warnings.push_back(
          text(path, ", line ", pieces[i][0].gap_line,
               ": this blank line or comment is taken to part two bodies. For one body, remove it. "
               "For two, end each with its first point again."));
        bodies.push_back(make_outline(std::exchange(body, {}), source, findings));
      }
      else if (both_have_area && jump > 0 &&
               (both_closed || (jump > std::min(before.closing, after.closing) &&
                                jump > 3 * std::min(before.longest_step, after.longest_step))))
        throw InputError(
          text(path, ", line ", pieces[i][0].gap_line,
               ": this blank line or comment may part two bodies, or two sides of one. "
               "For one body, remove it. For two, end each with its first point again, or give "
               "each its own file."));
      body.insert(body.end(), pieces[i].begin(), pieces[i].end());
      before = after;
    }
    bodies.push_back(make_outline(std::move(body), source, findings));
    return bodies;
  }
} // namespace cloak
