#pragma once

#include <cloak/material/material_table.h>

namespace cloak
{
  /// Returns the law whose density, sound speed and loss are splines through the table's rows. They
  /// have two continuous derivatives, and go on smoothly past its ends.
  std::shared_ptr<const MaterialLaw> make_table_law(const MaterialTable &table);

  /// Returns a warning for each unused column, and for each whose spline swings far off its rows.
  std::vector<std::string> table_warnings(const MaterialTable &table);
} // namespace cloak
