#include "dxf_entities.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/input/curves.h>
#include <cloak/input/dxf_file.h>

#include <dxflib/dl_creationadapter.h>
#include <dxflib/dl_dxf.h>

#include <sstream>

namespace cloak
{
  namespace
  {
    /// Between two angles, counter-clockwise. Equal ones make a full turn.
    double sweep_between(const double from, const double to)
    {
      const double sweep = to - from - 2 * pi * std::floor((to - from) / (2 * pi));
      return sweep < 1e-9 || (sweep < 1e-3 && to - from > pi) ? 2 * pi : sweep;
    }

    /// Hears of one entity from dxflib.
    struct CurveListener : DL_CreationAdapter
    {
      CurveListener(const double angle_step, const double up_or_down)
        : step(angle_step), facing(up_or_down)
      {
      }

      void addLine(const DL_LineData &line) override
      {
        chain = {{line.x1, line.y1, line.z1}, {line.x2, line.y2, line.z2}};
      }
      void addCircle(const DL_CircleData &circle) override
      {
        addArc({circle.cx, circle.cy, circle.cz, circle.radius, 0, 360});
      }
      void addArc(const DL_ArcData &arc) override
      {
        const double from = arc.angle1 * pi / 180;
        chain =
          elliptic_arc(in_drawing({arc.cx, arc.cy, arc.cz}), {facing * arc.radius, 0},
                       {0, arc.radius}, from, sweep_between(from, arc.angle2 * pi / 180), step);
      }
      void addEllipse(const DL_EllipseData &ellipse) override
      {
        const Point major(ellipse.mx, ellipse.my, ellipse.mz);
        chain = elliptic_arc({ellipse.cx, ellipse.cy, ellipse.cz}, major,
                             ellipse.ratio * cross(Point(0, 0, facing), major), ellipse.angle1,
                             sweep_between(ellipse.angle1, ellipse.angle2), step);
      }
      void addVertex(const DL_VertexData &vertex) override
      {
        vertices.emplace_back(in_drawing({vertex.x, vertex.y, vertex.z}), facing * vertex.bulge);
      }
      void addSpline(const DL_SplineData &data) override
      {
        spline.degree = static_cast<int>(data.degree);
      }
      void addKnot(const DL_KnotData &knot) override { spline.knots.push_back(knot.k); }
      void addControlPoint(const DL_ControlPointData &point) override
      {
        spline.points.emplace_back(point.x, point.y, point.z);
        spline.weights.push_back(point.w);
      }
      void addFitPoint(const DL_FitPointData &point) override
      {
        fit_points.emplace_back(point.x, point.y, point.z);
      }

      Point in_drawing(const Point &own) const
      {
        return {facing * own[0], own[1], facing * own[2]};
      }

      double step;
      double facing;
      std::vector<Point> chain;
      std::vector<std::pair<Point, double>> vertices;
      Nurbs spline;
      std::vector<Point> fit_points;
    };

    /// dxflib sizes its lists by the counts that a record states, and needs those first. Ours are
    /// what the record really has.
    void write_for_dxflib(const DxfRecord &record, std::ostream &groups, const std::string &place)
    {
      std::string type = record.type;
      std::transform(type.begin(), type.end(), type.begin(),
                     [](const unsigned char c) { return static_cast<char>(std::toupper(c)); });
      groups << "0\n" << type << '\n';
      std::map<int, int> counted;
      if (record.type == "lwpolyline")
        counted = {{90, 10}};
      if (record.type == "spline")
        counted = {{72, 40}, {73, 10}, {74, 11}};
      for (const auto &[code, of] : counted)
      {
        const int n = record.count_of(of);
        if ((record.number(code) != 0 && record.number(code) != n) ||
            (of < 40 && record.count_of(of + 10) != n))
          throw InputError(
            text(place, "it states ", record.number(code),
                 " points or knots, but does not have them. Export the DXF drawing again."));
        groups << code << '\n' << n << '\n';
      }
      for (const auto &[code, value] : record.groups)
        if (code >= 10 && code < 80 && counted.count(code) == 0)
          groups << code << '\n' << exact_text(parse_number(value, true).value()) << '\n';
    }
  } // namespace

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

  std::vector<Point> trace_dxf_curve(const std::vector<const DxfRecord *> &records,
                                     const double step, const std::string &place)
  {
    const DxfRecord &first = *records[0];
    const auto has_flag = [](const DxfRecord &record, const double bit)
    { return std::fmod(std::floor(record.number(70) / bit), 2) == 1; };
    if (first.type == "polyline" && (has_flag(first, 16) || has_flag(first, 64)))
      throw InputError(place + "it is a surface in 3D. Export a section through it.");
    const bool is_in_own_plane = first.type != "line" && first.type != "spline" &&
                                 !(first.type == "polyline" && has_flag(first, 8));
    CurveListener listener(step, is_in_own_plane ? facing_of(first, place) : 1);
    std::stringstream groups;
    // A smoothed polyline also lists the frame that it was fitted to.
    for (const DxfRecord *record : records)
      if (record->type != "vertex" || !has_flag(*record, 16))
        write_for_dxflib(*record, groups, place);
    groups << "0\nEOF\n";
    DL_Dxf().in(groups, &listener);

    if (first.type == "spline" && listener.spline.points.empty())
      return curve_through(listener.fit_points, has_flag(first, 1), step);
    if (first.type == "spline" && !listener.spline.is_sound())
      throw InputError(place + "its degree, knots and weights do not fit its points. Export the "
                               "drawing with polylines in place of splines.");
    if (first.type == "spline")
      return listener.spline.chain(step);
    const int n = count(listener.vertices);
    for (int i = 0; i < (has_flag(first, 1) ? n : n - 1); ++i)
    {
      const auto &[from, bulge] = listener.vertices[i];
      const std::vector<Point> edge =
        bulged_edge(from, listener.vertices[(i + 1) % n].first, bulge, step);
      listener.chain.insert(listener.chain.end(), edge.begin() + (i == 0 ? 0 : 1), edge.end());
      if (listener.chain.size() > most_drawn_points)
        break;
    }
    return listener.chain;
  }
} // namespace cloak
