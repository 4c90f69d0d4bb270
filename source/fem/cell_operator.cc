#include <cloak/base/gauss_rule.h>
#include <cloak/fem/cell_operator.h>

namespace cloak
{
  CellOperator::CellOperator(const Discretization &discretization, std::vector<int> on_cells,
                             const std::vector<double> &points_1d, MultiVector of_points)
    : space(discretization), cells(std::move(on_cells)), coefficients(std::move(of_points))
  {
    AssertDimension(space.dimension(), 3);
    const Matrix values = lagrange_table(space.nodes_1d(), points_1d);
    const Matrix slopes = lagrange_table(space.nodes_1d(), points_1d, true);
    for (int a = 0; a < (coefficients.columns() > 1 ? 4 : 1); ++a)
    {
      evaluations.emplace_back(
        std::array{a == 1 ? slopes : values, a == 2 ? slopes : values, a == 3 ? slopes : values});
      integrations.push_back(evaluations.back().transposed());
    }
    AssertDimension(coefficients.rows(), count(cells) * evaluations[0].rows());
  }

  void CellOperator::add_product(const MultiVector &fields, MultiVector &loads) const
  {
    const int n_points = evaluations[0].rows();
    const int width = fields.columns();
    MultiVector at_nodes(space.nodes_per_cell(), width);
    MultiVector weighted(n_points, width);
    std::vector<MultiVector> at_points(evaluations.size(), weighted);
    for (int c = 0; c < count(cells); ++c)
    {
      const int *rows = space.rows_of(cells[c]);
      for (int i = 0; i < at_nodes.rows(); ++i)
        std::copy_n(fields.row_data(rows[i]), width, at_nodes.row_data(i));
      for (int a = 0; a < count(evaluations); ++a)
      {
        at_points[a].setZero();
        evaluations[a].add_product(at_nodes, at_points[a]);
      }
      at_nodes.setZero();
      for (int a = 0; a < count(evaluations); ++a)
      {
        for (int q = 0, point = c * n_points; q < n_points; ++q, ++point)
          for (int j = 0; j < width; ++j)
            weighted(q, j) = a == 0 ? times(coefficient(point, 0, 0), at_points[0](q, j))
                                    : times(coefficient(point, a, 1), at_points[1](q, j)) +
                                        times(coefficient(point, a, 2), at_points[2](q, j)) +
                                        times(coefficient(point, a, 3), at_points[3](q, j));
        integrations[a].add_product(weighted, at_nodes);
      }
      for (int i = 0; i < at_nodes.rows(); ++i)
        for (int j = 0; j < width; ++j)
          loads(rows[i], j) += at_nodes(i, j);
    }
  }

  void CellOperator::add_diagonal(MultiVector &diagonal) const
  {
    const int n_points = evaluations[0].rows();
    MultiVector of_cell(n_points, 1);
    MultiVector at_nodes(space.nodes_per_cell(), 1);
    for (int a = 0; a < count(evaluations); ++a)
      for (int b = std::min(a, 1); b <= (a == 0 ? 0 : 3); ++b)
      {
        const TensorProduct squares = integrations[a].entrywise_times(integrations[b]);
        for (int c = 0; c < count(cells); ++c)
        {
          for (int q = 0; q < n_points; ++q)
            of_cell(q, 0) = coefficient(c * n_points + q, a, b);
          at_nodes.setZero();
          squares.add_product(of_cell, at_nodes);
          for (int i = 0; i < at_nodes.rows(); ++i)
            space.layout()->for_each_parent(space.rows_of(cells[c])[i],
                                            [&](const int row, const double weight) {
                                              diagonal(row, 0) += weight * weight * at_nodes(i, 0);
                                            });
        }
      }
  }

  std::shared_ptr<const UnassembledMatrix>
  cloak_operator(const Discretization &space, const ComplexVector &of_rows, const double factor)
  {
    const CloakBasis &basis = space.wave_basis();
    const int n = space.subdivisions();
    const int per_edge = static_cast<int>(std::lround(std::cbrt(space.points_per_cloak_cell())));
    std::vector<double> points_1d;
    for (int subcell = 0; subcell < n; ++subcell)
      for (const auto &[x, weight] : gauss_rule(per_edge))
        points_1d.push_back((subcell + x) / n);

    // The cloak's points go subcell by subcell.
    std::vector<int> lexicographic(basis.points_per_cell());
    for (int q = 0; q < count(lexicographic); ++q)
      for (int d = 0, stride = 1, subcell = q / space.points_per_cloak_cell(),
               within = q % space.points_per_cloak_cell();
           d < 3; ++d, stride *= count(points_1d), subcell /= n, within /= per_edge)
        lexicographic[q] += stride * (subcell % n * per_edge + within % per_edge);

    std::vector<int> cells(basis.n_cells());
    MultiVector coefficients(count(space.weights()), basis.rows_per_point() > 1 ? 10 : 1);
    for (int c = 0, point = 0; c < basis.n_cells(); ++c)
    {
      cells[c] = space.cloak_cells()[point / space.points_per_cloak_cell()];
      for (int q = 0; q < count(lexicographic); ++q, ++point)
      {
        Complex *to = coefficients.row_data(c * count(lexicographic) + lexicographic[q]);
        const Complex *from = &of_rows[std::size_t(point) * basis.rows_per_point()];
        const double weight = factor * space.weights()[point];
        to[0] = weight * from[0];
        for (int d = 0; d + 1 < basis.rows_per_point(); ++d)
        {
          const double *unit_gradient = basis.inverse_jacobians.row_data(3 * point + d);
          for (int k = 0; k < 9; ++k)
            to[1 + k] += weight * unit_gradient[k / 3] * unit_gradient[k % 3] * from[1 + d];
        }
      }
    }
    return std::make_shared<CellOperator>(space, std::move(cells), points_1d,
                                          std::move(coefficients));
  }
} // namespace cloak
