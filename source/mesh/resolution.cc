#include <cloak/base/assertions.h>
#include <cloak/mesh/coarse_mesh.h>
#include <cloak/mesh/resolution.h>

#include <algorithm>

namespace cloak
{
  void DiscretizationSettings::declare_parameters(ParameterValues &values)
  {
    values.add_choice("Discretization/Domain", &tight,
                      {{"", std::nullopt}, {"box", false}, {"tight", true}},
                      "Whether the mesh fills the observed box, or ends in a round PML just "
                      "outside the cloak, beyond which the field is a series. Q is the same for "
                      "both. Blank: whichever is cheaper, but box if PML thickness is given.");
    values.add_parameter(
      "Discretization/Degree", &degree, Pattern::integer(1, highest_degree),
      "The degree of the elements for the wave. Blank: 2, or as much more as a slow material or a "
      "mesh file's cells need; 4 for a plane or axial body that is bare, or axial with a design "
      "from an Expression; in a tight 3D domain, 4 for a ball and 3 for a surface.");
    values.add_parameter(
      "Discretization/Cells per wavelength", &cells_per_wavelength, Pattern::above(0),
      "The least number of cells per wavelength in the host and the PML, at the highest frequency. "
      "Blank: enough for 1% in Q. A mesh file's host is refined only if this is given.");
    values.add_parameter("Discretization/Cloak cells per wavelength", &cloak_cells_per_wavelength,
                         Pattern::above(0),
                         "The same number in the cloak, whose cells also carry the design and the "
                         "noise. Blank: in 2D at least 8, and 4 per correlation length; they are "
                         "halved for a slow material, or until 2 span the feature size.");
  }

  double host_cells_needed(const int dimension, const int degree)
  {
    Assert(degree >= 1 && degree <= highest_degree,
           dealii::ExcMessage("The tables cover the degrees 1 to 6."));
    constexpr std::array<double, 6> plane{30, 6, 3, 2, 1.5, 1.2};
    constexpr std::array<double, 6> space{16, 4.5, 2.3, 1.6, 1.2, 1};
    return (dimension == 2 ? plane : space)[degree - 1];
  }

  double precise_cells_needed(const int degree)
  {
    return std::array{60., 12., 5., 3., 2.1, 1.6}[degree - 1];
  }

  std::pair<double, double> room_around_bare_body(const double radius, const double wavelength,
                                                  const double given_half_width)
  {
    const double layer = std::min(wavelength / 3, 0.4 * radius);
    if (given_half_width > radius)
      return {std::min(layer, (given_half_width - radius) / 2), given_half_width};
    // A wave that grazes the PML is absorbed less, so a large body needs a wider margin.
    return {layer, given_half_width > 0 ? given_half_width : 1.1 * radius + 3 * layer};
  }

  double cloak_cells_needed(const int dimension, const int degree)
  {
    // The number is the same from degree 2 on, so that a design keeps its cells when it is checked
    // at a higher degree.
    if (dimension == 2)
      return degree == 1 ? 40 : 8;
    return degree == 1 ? 20 : 6;
  }

  double resolved_slowness(const int dimension, const int degree, const double cloak_cells)
  {
    // These limits hold at the default cells, and come from the coated ball's series. The phase
    // error adds up along the way, so slower waves need more than proportionally many cells.
    constexpr std::array<double, 6> plane{1.75, 1.75, 2.75, 3.8, 4.9, 6};
    constexpr std::array<double, 6> space{1.75, 1.75, 2.5, 3.4, 4.3, 5.2};
    // A slow layer also resonates, which low degrees follow only with a further margin.
    const double ratio = cloak_cells / cloak_cells_needed(dimension, degree);
    return (dimension == 2 ? plane : space)[degree - 1] *
           std::pow(ratio, degree <= 2 && ratio > 1 ? 0.5 : 2. * degree / (2 * degree + 1));
  }

  std::vector<double> fluid_cell_sizes(const std::vector<Fluid> &fluids, const double host_size)
  {
    std::vector<double> sizes;
    sizes.reserve(fluids.size());
    for (const Fluid &fluid : fluids)
      sizes.push_back(fluid.is_solid()
                        ? CoarseMesh::size_of_solid
                        : host_size / std::pow(std::max(1., fluid.slowness()), 1.25));
    return sizes;
  }

  void follow_material(const ResolutionRequest &request, const int dimension,
                       const double cell_size, Resolution &resolution)
  {
    if (request.given.cloak_cells_per_wavelength)
      return;
    int &halvings = resolution.cloak_halvings;
    // Features far below a cell restrict no design, and would only cost memory.
    const double feature_halvings =
      std::ceil(std::log2(cell_size / (largest_cell_per_feature * request.feature_size)) - 1e-9);
    halvings = feature_halvings > 0 && feature_halvings <= (dimension == 2 ? 2 : 1)
                 ? static_cast<int>(feature_halvings)
                 : 0;

    const auto resolves = [&](const int degree)
    {
      return resolved_slowness(dimension, degree,
                               std::ldexp(request.wavelength / cell_size, halvings)) >=
             request.slowness;
    };
    while (!request.given.degree && resolution.degree < 4 && !resolves(resolution.degree))
      ++resolution.degree;
    while (!resolves(resolution.degree))
      ++halvings;
  }

  Resolution choose_resolution(const ResolutionRequest &request, const GeometrySettings &geometry,
                               const double cloak_radius, const double largest_cloak_cell)
  {
    const DiscretizationSettings &given = request.given;
    const int dimension = geometry.dimension;
    Resolution resolution;
    resolution.degree = given.degree.value_or(request.is_precise ? 4 : 2);
    const double scale = std::min(request.wavelength, 1.5 * cloak_radius);
    const auto host_size = [&]
    {
      return given.cells_per_wavelength
               ? request.wavelength / *given.cells_per_wavelength
               : scale / (request.is_precise ? precise_cells_needed(resolution.degree)
                                             : host_cells_needed(dimension, resolution.degree));
    };
    const double cells_per_correlation_length = dimension == 2 ? 4 : 2;
    resolution.cloak_size =
      given.cloak_cells_per_wavelength
        ? request.wavelength / *given.cloak_cells_per_wavelength
        : std::min({scale / cloak_cells_needed(dimension, resolution.degree), host_size(),
                    largest_cloak_cell, request.correlation_length / cells_per_correlation_length});
    if (geometry.is_bare)
      resolution.cloak_size = host_size();
    else
      follow_material(request, dimension, resolution.cloak_size, resolution);
    resolution.host_size = host_size();
    resolution.pml_thickness = geometry.pml_thickness.value_or((dimension == 2 ? 1 : 0.5) * scale);
    // However thin the layer, the wave decays across it as over about a wavelength. A longer wave
    // than the geometry also stretches the near field.
    const double decay_cells = std::min(request.wavelength / resolution.host_size,
                                        host_cells_needed(dimension, resolution.degree));
    const double decades = std::log10(std::max(
      1., std::max(request.wavelength, request.longest_wavelength) / (1.5 * cloak_radius)));
    // In 3D the near field falls off faster, and each cell costs far more.
    const double stretch = 1 + (dimension == 2 ? decades : std::min(decades, 0.3 + 0.15 * decades));
    resolution.pml_cells = std::ceil(std::max(*resolution.pml_thickness / resolution.host_size,
                                              (dimension == 2 ? 1 : 0.8) * decay_cells * stretch) -
                                     1e-9);
    return resolution;
  }

  Resolution choose_large_cells(const ResolutionRequest &request, const GeometrySettings &geometry,
                                const double cloak_radius, const int usual_degree)
  {
    // The tables on a cell grow with the sixth power of this.
    constexpr int most_subdivisions = 4;
    const DiscretizationSettings &given = request.given;
    const int degree = given.degree.value_or(usual_degree);
    const double scale = std::min(request.wavelength, 1.5 * cloak_radius);
    const double slowness =
      request.slowness_is_bound ? std::sqrt(request.slowness) : request.slowness;
    // The sizes are those at the rim. Cells that are curved to the wave's fronts do as well as
    // smaller straight ones.
    const double needed = (degree > 3 ? 0.75 : 1) * host_cells_needed(3, degree);
    const double wave_size = given.cells_per_wavelength
                               ? request.wavelength / *given.cells_per_wavelength
                               : std::min(scale, request.wavelength / slowness) / needed;
    const double feature_cell =
      request.feature_size > 0
        ? std::max(largest_cell_per_feature * request.feature_size, scale / 8)
        : HUGE_VAL;
    const double design_size =
      geometry.is_bare ? wave_size
      : given.cloak_cells_per_wavelength
        ? request.wavelength / *given.cloak_cells_per_wavelength
        : std::min({scale / 3.5, request.correlation_length / 2.5, feature_cell});

    Resolution resolution{degree, std::min(wave_size, most_subdivisions * design_size),
                          design_size};
    resolution.is_tight = true;
    resolution.subdivisions =
      static_cast<int>(std::ceil(resolution.host_size / design_size - 1e-9));
    resolution.pml_thickness = geometry.pml_thickness.value_or(0.6 * scale);
    // A wave that is longer than the body stretches the near field.
    const double decades = std::log10(std::max(
      1., std::max(request.wavelength, request.longest_wavelength) / (1.5 * cloak_radius)));
    resolution.pml_cells =
      std::ceil(std::max(*resolution.pml_thickness / resolution.host_size,
                         6. / degree * (1 + std::min(decades, 0.3 + 0.15 * decades))) -
                1e-9);
    return resolution;
  }
} // namespace cloak
