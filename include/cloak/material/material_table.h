#pragma once

#include <cloak/material/graded_material.h>

namespace cloak
{
  /// A material as a function of one parameter, which rises from row to row.
  struct MaterialTable
  {
    std::vector<double> parameters;
    std::vector<Fluid> rows;
    bool has_attenuation = false;
    std::vector<std::string> unused_columns;
    /// These tell the log what was converted.
    std::vector<std::string> notes;
  };

  /// Reads a table from decoded text. The path serves in messages.
  MaterialTable parse_material_table(const std::string &content, const std::string &path,
                                     const MaterialHost &host);

  /// Returns the material that Design/Material table gives.
  MaterialType table_material_type();
} // namespace cloak
