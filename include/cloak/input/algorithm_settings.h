#pragma once

#include <cloak/parameters/parameter_values.h>
#include <cloak/input/settings.h>

namespace cloak
{
  /// Also resolves the defaults that depend on the method and the material.
  OptimizerSettings read_optimizer(ParameterValues &values, const DesignSettings &design);

  SolverSettings read_solver(const ParameterValues &values);
} // namespace cloak
