#pragma once

#include <cloak/input/parameters.h>
#include <cloak/mesh/footprint.h>
#include <cloak/mesh/resolution.h>

namespace cloak
{

  /// The host and the PML of a mesh that is made anew from the footprint.
  Resolution fitted_resolution(const Footprint &footprint, const Parameters &parameters,
                               int degree);

  /// The lengths of a design of solid parts. They follow the wavelength and the cloak's thickness.
  struct PartScales
  {
    PartScales(const Footprint &footprint, const Parameters &parameters, int degree);

    /// The least width of the optimizer's parts and gaps.
    double feature;
    /// Of the cloak's cells on the fixed mesh, and half the width of an edge there.
    double cell;
    double band;
    /// Where the optimizer's parts may lie: clear of the obstacle and of the rim.
    Polygons room;
    /// Of the meshes that follow the edges.
    Resolution fitted;
  };
} // namespace cloak
