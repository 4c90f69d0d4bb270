// The designs that the search tries.
#pragma once

#include <cloak/base/random.h>
#include <cloak/fem/discretization.h>
#include <cloak/geometry/spatial_index.h>

namespace cloak
{
  /// Where a point lies between the obstacle and the rim, which is the border with the host. It
  /// needs no more than the mesh, and is the same for any partition.
  class CloakDepth
  {
  public:
    /// Collective on the group.
    explicit CloakDepth(const Discretization &space);

    /// Falls from 1 at the obstacle, or at the middle of a cloak without one, to 0 at the rim. It
    /// is steepest at the rim, like the profile of a lens.
    double ramp(const Point &point) const;
    /// The largest distance from the rim.
    double thickness() const { return deepest; }

  private:
    struct Surface
    {
      explicit Surface(std::vector<Point> all_points);
      double distance(const Point &point) const;

      std::vector<Point> points;
      SpatialIndex index;
    };

    Surface rim;
    Surface walls;
    double deepest = 0;
  };

  /// The values that a material's variables may take.
  struct StartRange
  {
    /// The value that does the least to the wave.
    double zero;
    double lower;
    double upper;
    /// The values of the uniform layers in which the wave gains and loses a period, or NaN.
    double gains_period = NAN;
    double loses_period = NAN;
    /// The unit in which a change of about 1 is large.
    double scale = 1;
  };

  /// A starting design, which ramps from one value at the rim to another at the obstacle.
  struct Start
  {
    std::string description() const;

    double at_rim;
    double at_obstacle;
  };

  /// Returns n different starts: zero, and then the others by how often they win.
  std::vector<Start> choose_starts(const StartRange &range, int n);

  /// Returns a start's values at the points, cut off at the bounds. A faint ripple breaks the
  /// symmetry, at whose saddle the optimizer would linger.
  Vector start_at(const std::vector<Point> &points, const Start &start, const StartRange &range,
                  const CloakDepth &depth, double wavelength, const RandomNormals &random);
} // namespace cloak
