#include <cloak/mesh/resolution.h>

#include <algorithm>

namespace cloak
{
  double host_cells_needed(const int dimension, const int degree)
  {
    constexpr std::array<double, 4> plane{30, 6, 3, 2};
    constexpr std::array<double, 4> space{16, 4.5, 2.3, 1.6};
    return (dimension == 2 ? plane : space)[degree - 1];
  }

  double cloak_cells_needed(const int dimension, const int degree)
  {
    // The same from degree 2 on, so that a design keeps its cells when it is checked at a higher
    // degree.
    if (dimension == 2)
      return degree == 1 ? 40 : 8;
    return degree == 1 ? 20 : 6;
  }

  Resolution choose_resolution(const ResolutionRequest &request, const GeometrySettings &geometry,
                               const double cloak_radius)
  {
    const DiscretizationSettings &given = request.given;
    const int dimension = geometry.dimension;
    Resolution resolution;
    resolution.degree = given.degree.value_or(2);

    const double scale = std::min(request.wavelength, 1.5 * cloak_radius);
    resolution.host_size = given.cells_per_wavelength
                             ? request.wavelength / *given.cells_per_wavelength
                             : scale / host_cells_needed(dimension, resolution.degree);
    const double cells_per_correlation_length = dimension == 2 ? 4 : 2;
    resolution.cloak_size =
      given.cloak_cells_per_wavelength
        ? request.wavelength / *given.cloak_cells_per_wavelength
        : std::min({scale / cloak_cells_needed(dimension, resolution.degree), resolution.host_size,
                    request.correlation_length / cells_per_correlation_length});

    resolution.pml_thickness = geometry.pml_thickness.value_or((dimension == 2 ? 1 : 0.5) * scale);
    // However thin the layer, the wave decays across it as over about a wavelength. A longer wave
    // than the geometry also stretches the near field.
    const double decay_cells = std::min(request.wavelength / resolution.host_size,
                                        host_cells_needed(dimension, resolution.degree));
    const double stretch = 1 + std::log10(request.wavelength / scale);
    resolution.pml_cells = std::ceil(std::max(resolution.pml_thickness / resolution.host_size,
                                              (dimension == 2 ? 1 : 0.8) * decay_cells * stretch) -
                                     1e-9);
    return resolution;
  }
} // namespace cloak
