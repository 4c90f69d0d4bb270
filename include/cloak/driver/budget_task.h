#pragma once

#include <cloak/design/design_model.h>

namespace cloak
{
  /// Returns what each source of error costs the finished design. The rows add up to the best mean
  /// of Q that the results have. It is empty if they know no more than Q. Collective on all ranks.
  template <int dim>
  Budget draw_up_budget(DesignModel<dim> &design, Model &model, const Results &results);
} // namespace cloak
