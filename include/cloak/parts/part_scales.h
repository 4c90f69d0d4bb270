#pragma once

#include <cloak/design/design_settings.h>
#include <cloak/geometry/geometry_settings.h>
#include <cloak/mesh/footprint.h>
#include <cloak/mesh/resolution.h>
#include <cloak/parts/part_rules.h>

namespace cloak
{

  /// Returns the resolution of host and PML in a mesh that is made anew from the footprint. The
  /// request is that of the run's first mesh.
  Resolution fitted_resolution(const Footprint &footprint, GeometrySettings geometry,
                               const ResolutionRequest &request, int degree);

  /// The lengths of a design of solid parts. They follow the wavelength and the cloak's thickness.
  struct PartScales
  {
    /// `host` is the fitted_resolution(). The correlation length is infinite if there is no noise.
    PartScales(const Footprint &footprint, const Resolution &host, const ResolutionRequest &request,
               const DesignSettings &design, double correlation_length);

    /// The least width of the optimizer's parts and gaps.
    double feature;
    /// The size of the cloak's cells on the fixed mesh, and half the width of an edge there.
    double cell;
    double band;
    std::shared_ptr<const PartRules> rules;
    /// The resolution of the meshes that follow the edges.
    Resolution fitted;
  };
} // namespace cloak
