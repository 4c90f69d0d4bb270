#pragma once

#include <cloak/input/parameter_values.h>
#include <cloak/input/settings.h>

namespace cloak
{
  /// From decoded text. The path serves in messages.
  MaterialTable parse_material_table(const std::string &content, const std::string &path,
                                     const MediumSettings &host);

  /// Reads Design/Material table, and sets the bounds, the zero and the scale that follow from it.
  void read_table_design(ParameterValues &values, const MediumSettings &host,
                         DesignSettings &design);
} // namespace cloak
