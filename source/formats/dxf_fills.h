// These functions trace the filled areas of a DXF drawing.
#pragma once

#include "dxf_records.h"

#include <cloak/formats/dxf_file.h>

namespace cloak
{
  bool is_dxf_fill(const std::string &type);

  /// Returns the loops of a HATCH, SOLID or TRACE. `place` starts messages.
  DrawnFill trace_dxf_fill(const DxfRecord &record, double step, const std::string &place);
} // namespace cloak
