#include "dxf_entities.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/formats/curves.h>

#include <algorithm>
#include <cmath>

namespace cloak
{
  namespace
  {
    std::vector<double> numbers_with_code(const DxfRecord &record, const int code)
    {
      std::vector<double> numbers;
      for (const auto &[own_code, value] : record.groups)
        if (own_code == code)
          numbers.push_back(parse_number(value, true).value_or(0));
      return numbers;
    }

    std::vector<Point> points_with_code(const DxfRecord &record, const int code)
    {
      std::vector<Point> points;
      for (const DxfRecord &piece : record.cut_at(code))
        points.push_back(piece.point(code));
      return points;
    }

    /// A list that is shorter than it says has lost some of its lines.
    void check_count(const DxfRecord &record, const int count_code, const int code,
                     const std::string &place)
    {
      const int n = record.count_of(code);
      const double stated = record.number(count_code);
      if ((stated != 0 && stated != n) || (code < 40 && record.count_of(code + 10) != n))
        throw InputError(
          text(place, "it states ", stated,
               " points or knots, but does not have them. Export the DXF drawing again."));
    }

    /// `vertices` have their place in group 10, their widths in 40 and 41, and their bulge in 42.
    DrawnCurve trace_polyline(const DxfRecord &head, const std::vector<DxfRecord> &vertices,
                              const double step, const std::string &place)
    {
      const bool is_light = head.type == "lwpolyline";
      const bool is_in_space = !is_light && head.has_flag(8);
      const double facing = is_in_space ? 1 : facing_of(head, place);
      // A flat polyline has one elevation for all its vertices, whatever z these state.
      const double elevation = is_light ? head.number(38) : head.number(30);
      const auto position = [&](const DxfRecord &vertex)
      {
        Point own = vertex.point(10);
        if (!is_in_space && (is_light || elevation != 0))
          own[2] = elevation;
        return in_drawing(own, facing);
      };
      const auto width = [&](const DxfRecord &vertex, const int code)
      {
        const double constant = is_light ? head.number(43) : 0;
        return constant > 0 ? constant : vertex.number(code, is_light ? 0 : head.number(code));
      };

      DrawnCurve curve;
      std::vector<std::array<double, 2>> widths;
      const int n = count(vertices);
      for (int i = 0;
           i < (head.has_flag(1) ? n : n - 1) && curve.points.size() <= most_drawn_points; ++i)
      {
        const DxfRecord &from = vertices[i];
        const std::vector<Point> edge = bulged_edge(position(from), position(vertices[(i + 1) % n]),
                                                    facing * from.number(42), step);
        curve.points.insert(curve.points.end(), edge.begin() + (i == 0 ? 0 : 1), edge.end());
        const double first = width(from, 40);
        const double growth = (width(from, 41) - first) / (count(edge) - 1);
        for (int k = 1; k < count(edge); ++k)
          widths.push_back({first + (k - 1) * growth, first + k * growth});
      }
      curve.band = band_along(curve.points, widths);
      return curve;
    }

    std::vector<Point> trace_arc(const DxfRecord &record, const double step,
                                 const std::string &place)
    {
      const double facing = facing_of(record, place);
      const double radius = record.number(40);
      const double from = record.type == "arc" ? record.number(50) * pi / 180 : 0;
      const double to = record.type == "arc" ? record.number(51, 360) * pi / 180 : 2 * pi;
      if (std::abs(to - from) < 1e-9)
        return {};
      return elliptic_arc(in_drawing(record.point(10), facing), {facing * radius, 0}, {0, radius},
                          from, sweep_between(from, to), step);
    }

    std::vector<Point> trace_ellipse(const DxfRecord &record, const double step,
                                     const std::string &place)
    {
      const Point major = record.point(11);
      const Point minor =
        record.number(40, 1) * cross(Point(0, 0, facing_of(record, place)), major);
      const double from = record.number(41);
      return elliptic_arc(record.point(10), major, minor, from,
                          sweep_between(from, record.number(42, 2 * pi)), step);
    }
  } // namespace

  double sweep_between(const double from, const double to)
  {
    const double sweep = to - from - 2 * pi * std::floor((to - from) / (2 * pi));
    // A full turn that was rounded up is a little more than one.
    return !(sweep >= 1e-9 && sweep <= 2 * pi) || (sweep < 1e-3 && to - from > pi) ? 2 * pi : sweep;
  }

  bool is_dxf_curve(const std::string &type)
  {
    return type == "line" || type == "arc" || type == "circle" || type == "ellipse" ||
           type == "lwpolyline" || type == "polyline" || type == "spline";
  }

  double facing_of(const DxfRecord &record, const std::string &place)
  {
    const Point normal(record.number(210), record.number(220), record.number(230, 1));
    if (!(std::hypot(normal[0], normal[1]) < 1e-6 * std::abs(normal[2])))
      throw InputError(place + "it is tilted out of the plane of x and y. Flatten the drawing.");
    return std::copysign(1., normal[2]);
  }

  std::vector<Point> trace_dxf_spline(const DxfRecord &record, const double degree,
                                      const int weight_code, const double step,
                                      const std::string &place)
  {
    Nurbs spline{static_cast<int>(std::clamp(degree, 0., 1000.)), numbers_with_code(record, 40),
                 points_with_code(record, 10), numbers_with_code(record, weight_code)};
    if (spline.points.empty())
      return curve_through(points_with_code(record, 11), record.has_flag(1),
                           {record.point(12), record.point(13)}, step);
    if (spline.weights.size() < spline.points.size())
    {
      // Some programs write a weight only where it is not 1.
      spline.weights.clear();
      for (const DxfRecord &control_point : record.cut_at(10))
        spline.weights.push_back(control_point.number(weight_code, 1));
    }
    if (!spline.is_sound())
      throw InputError(place + "its degree, knots and weights do not fit its points. Export the "
                               "drawing with polylines in place of splines.");
    return spline.chain(step);
  }

  DrawnCurve trace_dxf_curve(const std::vector<const DxfRecord *> &records, const double step,
                             const std::string &place)
  {
    const DxfRecord &head = *records[0];
    if (head.type == "line")
      return {{head.point(10), head.point(11)}};
    if (head.type == "arc" || head.type == "circle")
      return {trace_arc(head, step, place)};
    if (head.type == "ellipse")
      return {trace_ellipse(head, step, place)};
    if (head.type == "spline")
    {
      for (const auto &[count_code, code] : {std::pair(72, 40), {73, 10}, {74, 11}})
        check_count(head, count_code, code, place);
      return {trace_dxf_spline(head, head.number(71, 3), 41, step, place)};
    }
    if (head.type == "lwpolyline")
    {
      check_count(head, 90, 10, place);
      return trace_polyline(head, head.cut_at(10), step, place);
    }
    if (head.has_flag(16) || head.has_flag(64))
      throw InputError(place + "it is a surface in 3D. Export a section through it.");
    std::vector<DxfRecord> vertices;
    // A smoothed polyline also lists the frame that it was fitted to.
    for (const DxfRecord *record : records)
      if (record->type == "vertex" && !record->has_flag(16))
        vertices.push_back(*record);
    return trace_polyline(head, vertices, step, place);
  }
} // namespace cloak
