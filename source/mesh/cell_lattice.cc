#include <cloak/mesh/cell_lattice.h>

namespace cloak
{
  namespace
  {
    /// The linear or quadratic shape functions along one axis.
    struct AxisShapes
    {
      AxisShapes(const int intervals, const double t)
        : values(intervals == 0   ? Point(1)
                 : intervals == 1 ? Point(1 - t, t)
                                  : Point((1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1))),
          slopes(intervals == 0   ? Point()
                 : intervals == 1 ? Point(-1, 1)
                                  : Point(4 * t - 3, 4 - 8 * t, 4 * t - 1))
      {
      }

      Point values;
      Point slopes;
    };

    /// Returns a cell's map at a point of the unit cell, and its three derivatives. This must be
    /// fast, since it runs for each pixel of each picture.
    std::array<Point, 4> map_and_tangents(const CellLattice &cells, const int c,
                                          const Point &reference)
    {
      const int layers = cells.dimension == 3 ? cells.intervals : 0;
      const AxisShapes x(cells.intervals, reference[0]);
      const AxisShapes y(cells.intervals, reference[1]);
      const AxisShapes z(layers, reference[2]);
      std::array<Point, 4> sums{Point(), Point(), Point(), Point(0, 0, layers == 0 ? 1 : 0)};
      for (int k = 0; k <= layers; ++k)
        for (int j = 0; j <= cells.intervals; ++j)
        {
          Point value;
          Point slope;
          for (int i = 0; i <= cells.intervals; ++i)
          {
            value += x.values[i] * cells.at(c, i, j, k);
            slope += x.slopes[i] * cells.at(c, i, j, k);
          }
          sums[0] += y.values[j] * z.values[k] * value;
          sums[1] += y.values[j] * z.values[k] * slope;
          sums[2] += y.slopes[j] * z.values[k] * value;
          sums[3] += y.values[j] * z.slopes[k] * value;
        }
      return sums;
    }
  } // namespace

  std::optional<Point> CellLattice::locate(const int c, const Point &target,
                                           const double slack) const
  {
    Assert(intervals <= 2, dealii::ExcMessage("Only linear and quadratic cells can be inverted."));
    // Newton's method on the cell's polynomial map.
    Point reference(0.5, 0.5, 0.5);
    const Box unit{Point(), Point(1, 1, 1)};
    for (int step = 0; step < 12; ++step)
    {
      const auto [position, u, v, w] = map_and_tangents(*this, c, reference);
      const Point miss = target - position;
      const Point change =
        (1 / dot(cross(u, v), w)) *
        Point(dot(cross(v, w), miss), dot(cross(w, u), miss), dot(cross(u, v), miss));
      reference = reference + change;
      if (!(unit.excess(reference, dimension) < 1))
        break;
      if (norm(change) < std::max(2 * slack, 1e-6))
        return unit.excess(reference, dimension) < slack ? std::optional(reference) : std::nullopt;
    }
    return {};
  }

  void lagrange_values(const std::vector<double> &nodes, const int dimension, const Point &point,
                       const int derivative, double *values)
  {
    constexpr int most_nodes = 8;
    const int n = count(nodes);
    Assert(n <= most_nodes, dealii::ExcMessage("There are too many nodes for the table."));
    std::array<std::array<double, most_nodes>, 3> factors{};
    factors[2][0] = 1;
    for (int d = 0; d < dimension; ++d)
      for (int i = 0; i < n; ++i)
      {
        double value = 1;
        double slope = 0;
        for (int j = 0; j < n; ++j)
          if (j != i)
          {
            const double scale = 1 / (nodes[i] - nodes[j]);
            slope = (slope * (point[d] - nodes[j]) + value) * scale;
            value *= (point[d] - nodes[j]) * scale;
          }
        factors[d][i] = d == derivative ? slope : value;
      }
    for (int k = 0; k < (dimension == 3 ? n : 1); ++k)
      for (int j = 0; j < n; ++j)
        for (int i = 0; i < n; ++i)
          *values++ = factors[0][i] * factors[1][j] * factors[2][k];
  }
} // namespace cloak
