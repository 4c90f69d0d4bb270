#include <cloak/mesh/cell_lattice.h>

namespace cloak
{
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
