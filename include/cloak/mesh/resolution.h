#pragma once

#include <cloak/geometry/geometry_settings.h>

namespace cloak
{
  constexpr int highest_degree = 6;

  /// The user's choices for the first mesh. What is blank is chosen for the problem.
  struct DiscretizationSettings
  {
    void declare_parameters(ParameterValues &values);

    std::optional<int> degree;
    std::optional<double> cells_per_wavelength;
    std::optional<double> cloak_cells_per_wavelength;
    /// Whether the domain is tight, and not a box.
    std::optional<bool> tight = {};
  };

  /// What the mesh must resolve, and what the user asked for.
  struct ResolutionRequest
  {
    DiscretizationSettings given;
    double wavelength = 1;
    double correlation_length = HUGE_VAL;
    /// `wavelength` is the shortest that the design is made for. This one may come from a sweep.
    double longest_wavelength = 0;
    /// The host's sound speed over the slowest that the cloak has or may reach.
    double slowness = 1;
    double feature_size = 0;
    /// Target strengths are small differences of large terms, so they ask for a high degree. This
    /// is set only where no optimizer has to pay for that many times.
    bool is_precise = false;
    /// Whether the slowness is only a bound, which a design reaches in few places.
    bool slowness_is_bound = false;
    /// A tight mesh must hold the ball of this radius about this place, if the radius is above 0.
    Point target_centre = {};
    double target_radius = 0;

    /// Returns whether a wave is so long beside a tight mesh's radius that a box is better for its
    /// near field.
    bool is_long_beside(const double radius) const
    {
      return std::max(wavelength, longest_wavelength) >= pi * radius;
    }

    /// Returns how far from a centre a tight mesh must reach to hold the target, or 0 without one.
    double reach_from(const Point &centre) const
    {
      return target_radius > 0 ? norm(target_centre - centre) + 1.05 * target_radius : 0;
    }
  };

  /// The degree and cell sizes of the first mesh.
  struct Resolution
  {
    int degree = 2;
    double host_size = 0;
    double cloak_size = 0;
    /// The cloak's cells are halved this often for a slow material or small features. They nest in
    /// those of `cloak_size`, so a design made on those is carried over exactly.
    int cloak_halvings = 0;
    /// This is empty if the thickness differs between the sides.
    std::optional<double> pml_thickness = {};
    /// The number of cells across the PML.
    double pml_cells = 0;
    bool is_tight = false;
    /// If this is set, the wave has cells of `host_size` in the cloak too, and each holds so many
    /// of the design's along an edge. Those have at most `cloak_size`.
    std::optional<int> subdivisions = {};

    /// Returns the cells per wavelength that the design has.
    double cloak_cells(const double wavelength) const
    {
      return std::ldexp(wavelength / cloak_size, cloak_halvings);
    }
  };

  /// A plane tight domain has so many times the cells across its PML. So near the cloak a
  /// reflection counts for more, and the layer costs little.
  constexpr double tight_pml_factor = 1.5;

  /// The longest edge of an unstructured mesh exceeds its typical cell size by about this factor.
  constexpr double longest_over_typical = 1.3;

  /// Returns the cells per wavelength that keep the error in Q to 1% (2% in 3D).
  double host_cells_needed(int dimension, int degree);
  /// Returns the cells per wavelength for a request with `is_precise`, in 2D.
  double precise_cells_needed(int degree);
  /// Returns the default number of cloak cells per wavelength of the host.
  double cloak_cells_needed(int dimension, int degree);

  /// Returns the largest slowness of the cloak, relative to the host, at which `cloak_cells` per
  /// wavelength of the host keep the accuracy of host_cells_needed().
  double resolved_slowness(int dimension, int degree, double cloak_cells);

  /// Returns for each fluid the cell size that is as accurate there as `host_size` is in the host,
  /// and 0 for an elastic solid.
  std::vector<double> fluid_cell_sizes(const std::vector<Fluid> &fluids, double host_size);

  /// Returns the number of Gauss points along the edge of a subcell, for the material's term. With
  /// gradients, too few would take more stiffness away than the host's term has.
  inline int points_along_subcell(const int degree, const int subdivisions,
                                  const bool with_gradients)
  {
    return subdivisions == 1 ? degree + 1
                             : std::max(!with_gradients ? 2
                                        : degree < 6    ? 3
                                                        : 4,
                                        (degree + 1) / subdivisions + 1);
  }

  /// A filter on cells larger than this share of the feature size does next to nothing.
  constexpr double largest_cell_per_feature = 0.5;

  /// Raises what the user left blank until the cloak resolves its material and its features: the
  /// degree first, since that is cheaper and keeps the design's cells. `cell_size` is the typical
  /// one before any halving.
  void follow_material(const ResolutionRequest &request, int dimension, double cell_size,
                       Resolution &resolution);

  /// A body without a cloak is meshed with a layer of host in the cloak's place. Returns that
  /// layer's thickness, and the half width of the observed box, which is chosen if 0 is given.
  std::pair<double, double> room_around_bare_body(double radius, double wavelength,
                                                  double given_half_width);

  /// Fills in what the user left blank. `cloak_radius` is the distance to which the cloak extends.
  /// Where that is small beside the wavelength, the near field sets the sizes instead.
  Resolution choose_resolution(const ResolutionRequest &request, const GeometrySettings &geometry,
                               double cloak_radius, double largest_cloak_cell = HUGE_VAL);

  /// Chooses large cells of a high degree for a tight domain in 3D, which the design and the noise
  /// subdivide. `usual_degree` is taken if the user gave none.
  Resolution choose_large_cells(const ResolutionRequest &request, const GeometrySettings &geometry,
                                double cloak_radius, int usual_degree);
} // namespace cloak
