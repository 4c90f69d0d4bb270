#pragma once

#include <cloak/material/material_table.h>

namespace cloak
{
  /// Density, sound speed and loss are splines through the table's rows, with two continuous
  /// derivatives, and go on smoothly past its ends.
  std::shared_ptr<const MaterialLaw> make_table_law(const MaterialTable &table);

  /// Where the file says more than is used, or too little for a spline to follow it.
  std::vector<std::string> table_warnings(const MaterialTable &table);
} // namespace cloak
