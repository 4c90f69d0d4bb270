#pragma once

#include "dxf_records.h"

#include <cloak/base/point.h>

namespace cloak
{
  bool is_dxf_curve(const std::string &type);

  /// The points along a curve, which dxflib reads from its records: one, or a POLYLINE and its
  /// vertices. A closed curve ends with its first point. `place` starts messages.
  std::vector<Point> trace_dxf_curve(const std::vector<const DxfRecord *> &records, double step,
                                     const std::string &place);

  /// -1 for an entity that is seen from below, whose own x runs against the drawing's.
  double facing_of(const DxfRecord &record, const std::string &place);
} // namespace cloak
