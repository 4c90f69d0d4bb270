#include <cloak/base/numbers.h>
#include <cloak/parts/part_scales.h>

namespace cloak
{
  Resolution fitted_resolution(const Footprint &footprint, GeometrySettings geometry,
                               const ResolutionRequest &request, const int degree)
  {
    if (geometry.shape == Shape::mesh)
      geometry.pml_thickness.reset();
    const DiscretizationSettings host{degree, request.given.cells_per_wavelength, {}};
    Resolution resolution =
      choose_resolution({host, request.wavelength, HUGE_VAL, request.longest_wavelength}, geometry,
                        box_of(footprint.envelope).extent().maxCoeff() / 2);
    resolution.cloak_halvings = 0;
    return resolution;
  }

  PartScales::PartScales(const Footprint &footprint, const Resolution &host,
                         const ResolutionRequest &request, const DesignSettings &design,
                         const double correlation_length)
    : fitted(host)
  {
    const double wavelength = request.wavelength;
    // The thickness keeps two digits, so that it does not depend on how the geometry was meshed.
    const double thickness = parse_number(rounded_text(footprint.thickness(), 2)).value();
    const double finest = std::min(0.07 * wavelength, thickness / 8);
    feature = std::max(design.feature_size, finest);

    const auto given = request.given.cloak_cells_per_wavelength;
    const double usual_cell = std::min({wavelength / 12, 1.2 * feature, correlation_length / 4});
    cell = given ? wavelength / *given : usual_cell;
    band = 0.6 * cell;

    const double rim = std::max(feature / 2, std::min(0.1 * wavelength, thickness / 20));
    rules = (design.connected ? make_connected_parts : make_free_parts)(footprint, feature, rim);

    // The parts' corners set the size of most cells, so only halving makes those finer too.
    fitted.cloak_halvings = static_cast<int>(std::max(0., std::log2(usual_cell / cell) + 1e-6));
    fitted.cloak_size = std::ldexp(1.5 * cell, fitted.cloak_halvings);
  }
} // namespace cloak
