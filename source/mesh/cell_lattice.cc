#include <cloak/mesh/cell_lattice.h>

namespace cloak
{
  std::optional<Point> CellLattice::locate(const int c, const Point &target,
                                           const double slack) const
  {
    static const std::array<std::vector<double>, 2> nodes{{{0, 1}, {0, 0.5, 1}}};
    std::array<double, 27> shapes{};
    const auto mapped = [&](const Point &reference, const int derivative)
    {
      lagrange_values(nodes.at(intervals - 1), dimension, reference, derivative, shapes.data());
      Point sum;
      for (int i = 0; i < points_per_cell(); ++i)
        sum = sum + shapes[i] * cell(c)[i];
      return sum;
    };
    // Newton's method on the cell's polynomial map.
    Point reference(0.5, 0.5, 0.5);
    const Box unit{Point(), Point(1, 1, 1)};
    for (int step = 0; step < 12; ++step)
    {
      const Point u = mapped(reference, 0);
      const Point v = mapped(reference, 1);
      const Point w = dimension == 3 ? mapped(reference, 2) : Point(0, 0, 1);
      const Point miss = target - mapped(reference, -1);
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
