// The curves of a DXF drawing, after Autodesk's DXF Reference.
#pragma once

#include "dxf_records.h"

#include <cloak/formats/dxf_file.h>

namespace cloak
{
  bool is_dxf_curve(const std::string &type);

  /// The curve of one record, or of a POLYLINE and its vertices. `place` starts messages.
  DrawnCurve trace_dxf_curve(const std::vector<const DxfRecord *> &records, double step,
                             const std::string &place);

  /// The points along a spline, given its degree. Those of a hatch state it in another group.
  std::vector<Point> trace_dxf_spline(const DxfRecord &record, double degree, int weight_code,
                                      double step, const std::string &place);

  /// The angle from one direction to another, counter-clockwise. Equal ones make a full turn.
  double sweep_between(double from, double to);

  /// -1 for an entity that is seen from below, whose own x runs against the drawing's.
  double facing_of(const DxfRecord &record, const std::string &place);

  inline Point in_drawing(const Point &own, const double facing)
  {
    return {facing * own[0], own[1], facing * own[2]};
  }
} // namespace cloak
