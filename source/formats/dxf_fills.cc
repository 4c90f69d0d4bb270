#include "dxf_fills.h"

#include "dxf_entities.h"

#include <cloak/base/dense.h>
#include <cloak/formats/curves.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    /// An edge of a hatch's boundary is a line, an arc, an elliptic arc or a spline.
    std::vector<Point> trace_hatch_edge(const DxfRecord &edge, const double step,
                                        const std::string &place)
    {
      const double kind = edge.number(72);
      if (kind == 1)
        return {edge.point(10), edge.point(11)};
      if (kind != 2 && kind != 3)
        return trace_dxf_spline(edge, edge.number(94), 42, step, place);
      const Point major = kind == 2 ? Point(edge.number(40)) : edge.point(11);
      const double ratio = kind == 2 ? 1 : edge.number(40);
      // The file has true angles, which it measures clockwise if the edge runs that way.
      const double sense = edge.number(73, 1) == 0 ? -1 : 1;
      const auto parameter = [&](const int code)
      {
        const Point direction = direction_at(edge.number(code));
        return std::atan2(direction[1], ratio * direction[0]);
      };
      return elliptic_arc(edge.point(10), major, sense * ratio * cross(Point(0, 0, 1), major),
                          parameter(50), sweep_between(parameter(50), parameter(51)), step);
    }

    std::vector<Point> trace_hatch_path(const DxfRecord &path, const double step,
                                        const std::string &place)
    {
      const bool is_polyline = std::fmod(std::floor(path.number(92) / 2), 2) == 1;
      const std::vector<DxfRecord> pieces = path.cut_at(is_polyline ? 10 : 72);
      std::vector<Point> loop;
      for (std::size_t i = 0; i < pieces.size() && loop.size() <= most_drawn_points; ++i)
      {
        std::vector<Point> edge =
          is_polyline ? bulged_edge(pieces[i].point(10), pieces[(i + 1) % pieces.size()].point(10),
                                    pieces[i].number(42), step)
                      : trace_hatch_edge(pieces[i], step, place);
        if (!loop.empty() && !edge.empty() &&
            norm(edge.back() - loop.back()) < 0.5 * norm(edge.front() - loop.back()))
          std::reverse(edge.begin(), edge.end());
        loop.insert(loop.end(), edge.begin(), edge.end());
      }
      return loop;
    }
  } // namespace

  bool is_dxf_fill(const std::string &type)
  {
    return type == "hatch" || type == "solid" || type == "trace";
  }

  DrawnFill trace_dxf_fill(const DxfRecord &record, const double step, const std::string &place)
  {
    DrawnFill fill{{}, record.line, record.type != "hatch" || record.has_flag(1)};
    if (record.type == "hatch")
    {
      // The pattern and its seed points follow the boundary, and use the same codes.
      DxfRecord boundary = record;
      boundary.groups.erase(std::find_if(boundary.groups.begin(), boundary.groups.end(),
                                         [](const auto &group)
                                         { return group.first == 75 || group.first == 98; }),
                            boundary.groups.end());
      std::size_t n_points = 0;
      for (const DxfRecord &path : boundary.cut_at(92))
        if (n_points <= most_drawn_points)
          n_points += fill.loops.emplace_back(trace_hatch_path(path, step, place)).size();
    }
    else // Its corners are listed in the order of a Z.
      fill.loops = {{record.point(10), record.point(11),
                     record.point(record.count_of(13) > 0 ? 13 : 12), record.point(12)}};
    const double facing = facing_of(record, place);
    for (std::vector<Point> &loop : fill.loops)
      for (Point &point : loop)
        point = in_drawing(point, facing);
    return fill;
  }
} // namespace cloak
