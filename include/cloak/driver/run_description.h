// The lines at the head of the log, which tell the user how the input was understood. `continues`
// says whether the run goes on from a checkpoint.
#pragma once

#include <cloak/design/run.h>
#include <cloak/driver/parameters.h>

namespace cloak
{
  /// Logs the degree, the cells per wavelength and the kind of domain.
  void describe_resolution(const Parameters &parameters, const Resolution &resolution,
                           double wavelength, const CoarseMesh &mesh, bool continues, Run &state);

  /// Logs the obstacle's size, the host, the noise, the waves and the optimizer. It warns if the
  /// mesh does not follow the obstacle's surface.
  void describe_settings(const Parameters &parameters, const CoarseMesh &mesh, bool continues,
                         Run &state);
} // namespace cloak
