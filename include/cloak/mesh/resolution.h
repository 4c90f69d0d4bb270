#pragma once

#include <cloak/input/settings.h>

namespace cloak
{
  /// What the mesh must resolve, and what the user asked for.
  struct ResolutionRequest
  {
    DiscretizationSettings given;
    double wavelength = 1;
    double correlation_length = HUGE_VAL;
  };

  /// The degree and cell sizes of the first mesh.
  struct Resolution
  {
    int degree = 2;
    double host_size = 0;
    double cloak_size = 0;
    double pml_thickness = 0;
    /// Across the PML.
    double pml_cells = 0;
  };

  /// The cells a wavelength that keep Q to 1% (2% in 3D).
  double host_cells_needed(int dimension, int degree);
  double cloak_cells_needed(int dimension, int degree);

  /// Fills in what the user left blank. `cloak_radius` is the distance to which the cloak extends.
  /// Where that is small beside the wavelength, the near field sets the sizes instead.
  Resolution choose_resolution(const ResolutionRequest &request, const GeometrySettings &geometry,
                               double cloak_radius);
} // namespace cloak
