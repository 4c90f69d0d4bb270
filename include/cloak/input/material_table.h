#pragma once

#include <cloak/parameters/parameter_values.h>
#include <cloak/input/settings.h>

namespace cloak
{
  /// What a table's values and units are measured against.
  struct TableHost
  {
    MediumSettings medium;
    LengthUnit unit = {};
    /// The run's frequency, if it has only one.
    std::optional<double> frequency = {};
  };

  /// From decoded text. The path serves in messages.
  MaterialTable parse_material_table(const std::string &content, const std::string &path,
                                     const TableHost &host);

  /// Reads Design/Material table, and sets the bounds, the zero and the scale that follow from it.
  void read_table_design(ParameterValues &values, const TableHost &host, DesignSettings &design);
} // namespace cloak
