#pragma once

#include <cloak/mesh/layout.h>
#include <cloak/uncertainty/joined_inputs.h>
#include <cloak/uncertainty/noise_settings.h>

namespace cloak
{
  /// The shifts and turns of a layout's loose parts, as further rows of the noise. Each part has
  /// three: its shift along x and along y, and its turn about its centroid in radians. Nothing here
  /// communicates.
  class RigidMotions
  {
  public:
    /// The space is the noise's. If the settings move no parts, there are no rows.
    RigidMotions(const Discretization &space, const Layout &layout, const NoiseSettings &settings);

    int n_parts() const { return count(centroids); }
    int n_rows() const { return 3 * n_parts(); }

    /// Returns the noise together with the inputs that act in these rows, or null if there are no
    /// rows. The result refers to this object.
    std::unique_ptr<JoinedInputs> joined_with(const JoinedInputs *noise) const;

    /// Adds to the corners' shifts what the last rows of the noise make, to first order.
    void add_shifts(const Matrix &noise, Matrix &shifts) const;
    /// Adds the transpose of that to the last rows of the loads.
    void add_loads(const Matrix &at_corners, Matrix &loads) const;
    /// A turn moves the corners on arcs. Adds to the loads what that gives to a Hessian's product
    /// with the directions, for a function with this gradient in the corners' shifts.
    void add_arcs(const Matrix &corner_gradient, const Matrix &directions, Matrix &loads) const;
    /// Shifts and turns the parts exactly, after their corners have had the given shifts.
    void move_exactly(const Vector &noise, Vector &shifts) const;

  private:
    /// Returns the velocity of a part's point in each of its three motions, a column each.
    Eigen::Matrix<double, 2, 3> velocities(int part, const Point &point) const;
    void add_to_basis(const Layout &layout, const std::vector<int> &part_of_loop);

    const Discretization &discretization;
    const NoiseSettings &noise_settings;
    std::vector<Point> centroids;
    std::vector<Point> corners;
    /// This is -1 for a corner that is held.
    std::vector<int> part_of_corner;
    /// It gives how far the nearest edge moves inward. The noise's own elements could not resolve
    /// that around a thin part.
    CloakBasis basis;
  };
} // namespace cloak
