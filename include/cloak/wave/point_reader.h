#pragma once

#include <cloak/wave/inner_boundary.h>

namespace cloak
{
  /// Where some points in space lie on a mesh. With axial symmetry they are turned into its
  /// half-plane. The constructor is collective on the group.
  struct PointPlaces
  {
    PointPlaces(const Discretization &space, const std::vector<Point> &positions);

    enum Kind
    {
      host,
      cloak,
      /// The point lies in the PML or beyond it.
      outside,
      /// The point lies behind a wall, or in another fluid.
      body
    };

    std::vector<Point> in_mesh;
    std::vector<Kind> kinds;
    /// Each point that has a cell is among the hits of exactly one rank.
    std::vector<LocatedPoint> hits;
    std::vector<bool> has_cell;
  };

  /// Reads one harmonic of the scattered field at points anywhere in the fluid, with rows that do
  /// not depend on the design. It takes Green's formula wherever it can, which spares a point the
  /// error of the way through the mesh. In and next to what scatters it takes the point's cell or,
  /// beyond the rim of a tight domain, the series of outgoing waves.
  class PointReader
  {
  public:
    /// Collective on the group.
    PointReader(const Discretization &discretization, const MediumSettings &medium, double k,
                int order, const std::vector<Point> &positions);

    /// Returns a reading for each of some of the points. It is zero for one in a body.
    DenseRows rows_of(Range points) const;

    /// Returns a row for each point, which is NaN for one in a body. The fields are on the whole
    /// mesh. Collective on the group.
    MultiVector read(const MultiVector &fields);

  private:
    enum class Way
    {
      green,
      cell,
      series,
      none
    };

    const Discretization &space;
    Complex wavenumber;
    int harmonic;
    InnerBoundary boundary;
    PointPlaces places;
    std::vector<Way> ways;
    /// The rows of all points are kept if they are few.
    std::optional<DenseRows> kept;
  };
} // namespace cloak
