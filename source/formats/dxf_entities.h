// These functions trace the curves of a DXF drawing, as Autodesk's DXF Reference defines them.
#pragma once

#include "dxf_records.h"

#include <cloak/formats/dxf_file.h>

namespace cloak
{
  bool is_dxf_curve(const std::string &type);

  /// Returns the curve of one record, or of a POLYLINE and its vertices. `place` starts messages.
  DrawnCurve trace_dxf_curve(const std::vector<const DxfRecord *> &records, double step,
                             const std::string &place);

  /// Returns points along a spline. A hatch has other group codes for the degree and the weights.
  std::vector<Point> trace_dxf_spline(const DxfRecord &record, double degree, int weight_code,
                                      double step, const std::string &place);

  /// Returns the counter-clockwise angle between two directions. Equal ones make a full turn.
  double sweep_between(double from, double to);

  /// Returns -1 for an entity that is seen from below, so that its x axis is reversed, and else 1.
  double facing_of(const DxfRecord &record, const std::string &place);

  inline Point in_drawing(const Point &own, const double facing)
  {
    return {facing * own[0], own[1], facing * own[2]};
  }
} // namespace cloak
