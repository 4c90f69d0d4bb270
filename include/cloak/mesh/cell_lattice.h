#pragma once

#include <cloak/mesh/coarse_mesh.h>

#include <optional>

namespace cloak
{
  /// A lattice of `intervals` + 1 points per direction in each of some cells, in lexicographic
  /// order. It gives the cells' curved shapes to code that does not include deal.II.
  struct CellLattice
  {
    int points_per_cell() const
    {
      return (intervals + 1) * (intervals + 1) * (dimension == 3 ? intervals + 1 : 1);
    }
    int n_cells() const { return count(regions); }
    const Point *cell(const int c) const
    {
      return &points[static_cast<std::size_t>(c) * points_per_cell()];
    }
    const Point &at(const int c, const int i, const int j, const int k) const
    {
      return cell(c)[i + (intervals + 1) * (j + (intervals + 1) * k)];
    }

    /// Returns a corner in VTK's order: counter-clockwise, and in 3D the lower face first.
    const Point &corner(const int c, const int v) const
    {
      return at(c, (v + 1) / 2 % 2 * intervals, v / 2 % 2 * intervals, v / 4 * intervals);
    }

    /// Returns the position of lattice point i in the unit cell.
    Point reference_point(const int i) const
    {
      const int n = intervals + 1;
      const int row = i / n;
      const int layer = row / n;
      return (1. / intervals) * Point(i % n, row % n, layer);
    }

    /// Maps a point back to the unit cell of cell c. Returns nothing if it lies outside by more
    /// than `slack`. The lattice may have at most two intervals.
    std::optional<Point> locate(int c, const Point &target, double slack) const;

    int dimension = 2;
    int intervals = 1;
    std::vector<Point> points;
    std::vector<Region> regions;
  };

  /// Evaluates the tensor-product Lagrange polynomials on n ≤ 8 nodes in [0, 1] at a point, and
  /// writes n^dimension values in lexicographic order. `derivative` is the direction in which to
  /// differentiate, or -1.
  void lagrange_values(const std::vector<double> &nodes, int dimension, const Point &point,
                       int derivative, double *values);

  /// A cell with n subcells along each edge numbers them in lexicographic order. This returns the
  /// place in the unit cell of a point of one subcell's own unit cell.
  inline Point point_in_subcell(const int subcell, const int n, const Point &x)
  {
    const int row = subcell / n;
    const int layer = row / n;
    return (Point(subcell % n, row % n, layer) + x).matrix() / n;
  }

  /// Returns the subcell that holds a point of the unit cell.
  inline int subcell_at(const Point &x, const int n, const int dimension)
  {
    int subcell = 0;
    for (int d = dimension - 1; d >= 0; --d)
      subcell = n * subcell + std::clamp(static_cast<int>(n * x[d]), 0, n - 1);
    return subcell;
  }
} // namespace cloak
