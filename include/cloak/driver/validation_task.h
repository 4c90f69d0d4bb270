#pragma once

#include <cloak/design/design_model.h>
#include <cloak/driver/restart.h>

namespace cloak
{
  /// Tries the design on fresh samples, and keeps their sums in validation.bin so that a restart
  /// can go on from them. Returns nothing after a stop. Collective on all ranks.
  template <int dim>
  std::optional<Validation> validate_design(DesignModel<dim> &design, Model &model,
                                            const ValidationSettings &settings, Run &run,
                                            const ProblemIdentity &identity, bool restarting);
} // namespace cloak
