#include <cloak/base/dense_algebra.h>
#include <cloak/base/gauss_rule.h>
#include <cloak/base/profile.h>
#include <cloak/fem/cell_operator.h>

namespace cloak
{
  namespace
  {
    std::vector<int> rows_of_cells(const NodeSpace &space, const std::vector<int> &cells)
    {
      std::vector<int> rows;
      for (const int cell : cells)
        rows.insert(rows.end(), space.rows_of(cell), space.rows_of(cell) + space.nodes_per_cell());
      return rows;
    }

    /// Returns the place of an entry of G among a point's coefficients.
    constexpr int entry_of(const int a, const int b)
    {
      return a < b ? entry_of(b, a) : 1 + a * (a + 1) / 2 + b;
    }

    using Parts = std::array<BatchValues, 4>;

    /// Multiplies the value and the derivatives at each point by its coefficients.
    template <int n_slopes, bool is_complex>
    void weigh_points(const BatchNumber *real, const BatchNumber *imaginary, const int n_points,
                      Parts &parts)
    {
      constexpr int n_entries = entry_of(n_slopes, 0);
      std::array<BatchValue *, 1 + n_slopes> values{};
      for (int a = 0; a <= n_slopes; ++a)
        values[a] = parts[a].data();
      for (int q = 0; q < n_points; ++q)
      {
        std::array<BatchValue, 1 + n_slopes> sums;
        const auto add = [&](BatchValue &sum, const int entry, const BatchValue &value)
        {
          const int k = q * n_entries + entry;
          sum.real.entries += real[k].entries * value.real.entries;
          sum.imaginary.entries += real[k].entries * value.imaginary.entries;
          if constexpr (is_complex)
          {
            sum.real.entries -= imaginary[k].entries * value.imaginary.entries;
            sum.imaginary.entries += imaginary[k].entries * value.real.entries;
          }
        };
        add(sums[0], 0, values[0][q]);
        for (int a = 0; a < n_slopes; ++a)
          for (int b = 0; b < n_slopes; ++b)
            add(sums[1 + a], entry_of(a, b), values[1 + b][q]);
        for (int a = 0; a <= n_slopes; ++a)
        {
          values[a][q].real.entries = sums[a].real.entries;
          values[a][q].imaginary.entries = sums[a].imaginary.entries;
        }
      }
      count_operations((is_complex ? 8. : 4.) * batch_size * n_points * (1 + n_slopes * n_slopes));
    }

    template <bool is_complex>
    auto weighing_of(const int n_slopes)
    {
      return n_slopes == 0   ? weigh_points<0, is_complex>
             : n_slopes == 2 ? weigh_points<2, is_complex>
                             : weigh_points<3, is_complex>;
    }
  } // namespace

  /// Applies the form to polynomials with the given nodes, on one batch at a time.
  struct CellOperator::Kernel
  {
    Kernel(const CellOperator &of_form, const std::vector<double> &nodes_1d)
      : form(of_form), values(lagrange_table(nodes_1d, form.points)),
        slopes(lagrange_table(nodes_1d, form.points, true)), tested_values(values.transpose()),
        tested_slopes(slopes.transpose())
    {
    }

    BatchValues &at_nodes() { return parts[0]; }

    /// Replaces the field in at_nodes() by its load.
    void apply(const int batch)
    {
      const int dimension = form.space.dimension;
      const bool has_slopes = form.n_entries > 1;
      const auto along = [&](const Matrix &table, const int axis, BatchValues &part)
      {
        apply_along_axis(table, axis, dimension, part, scratch);
        part.swap(scratch);
      };
      // The derivative along an axis branches off from the value when that axis has its turn.
      for (int axis = 0; axis < dimension; ++axis)
      {
        if (has_slopes)
          apply_along_axis(slopes, axis, dimension, parts[0], parts[1 + axis]);
        for (int k = 0; k <= (has_slopes ? axis : 0); ++k)
          along(values, axis, parts[k]);
      }
      const auto &[real, imaginary] = form.coefficients[batch];
      const auto weigh =
        (imaginary.empty() ? weighing_of<false> : weighing_of<true>)(has_slopes ? dimension : 0);
      weigh(real.data(), imaginary.data(), form.n_points, parts);
      // Now it joins the value again.
      for (int axis = 0; axis < dimension; ++axis)
      {
        along(tested_values, axis, parts[0]);
        if (has_slopes)
          apply_along_axis(tested_slopes, axis, dimension, parts[1 + axis], parts[0], true);
        for (int later = axis + 1; later < dimension && has_slopes; ++later)
          along(tested_values, axis, parts[1 + later]);
      }
    }

    const CellOperator &form;
    Matrix values;
    Matrix slopes;
    Matrix tested_values;
    Matrix tested_slopes;
    /// The value, and the derivative along each axis.
    Parts parts;
    BatchValues scratch;
  };

  CellOperator::CellOperator(const NodeSpace &nodes, std::vector<int> on_cells,
                             std::vector<double> points_1d, const bool gradients)
    : space(nodes), cells(std::move(on_cells)),
      batches(rows_of_cells(space, cells), space.nodes_per_cell()), points(std::move(points_1d)),
      n_points(count(points) * count(points) * (space.dimension == 3 ? count(points) : 1)),
      n_entries(entry_of(gradients ? space.dimension : 0, 0)),
      coefficients(batches.size(), {std::vector<BatchNumber>(std::size_t(n_points) * n_entries)})
  {
  }

  void CellOperator::set_point(const int index, const int point, const Complex &c,
                               const Eigen::Matrix3cd &g)
  {
    Coefficients &of_batch = coefficients[index / batch_size];
    const auto set = [&](const int entry, const Complex &value)
    {
      const int k = point * n_entries + entry;
      of_batch.real[k].entries[index % batch_size] = value.real();
      if (value.imag() == 0)
        return;
      of_batch.imaginary.resize(of_batch.real.size());
      of_batch.imaginary[k].entries[index % batch_size] = value.imag();
    };
    set(0, c);
    for (int a = 0; a < space.dimension && n_entries > 1; ++a)
      for (int b = 0; b <= a; ++b)
        set(entry_of(a, b), g(a, b));
  }

  void CellOperator::add_product(const double factor, const MultiVector &fields,
                                 MultiVector &loads) const
  {
    Kernel kernel(*this, space.nodes_1d);
    // Each term of the result is tested once along each axis.
    const double root = std::pow(factor, 1. / space.dimension);
    kernel.tested_values *= root;
    kernel.tested_slopes *= root;
    for (int batch = 0; batch < batches.size(); ++batch)
      for (int j = 0; j < fields.columns(); ++j)
      {
        batches.gather(batch, fields, j, kernel.at_nodes());
        kernel.apply(batch);
        batches.scatter(batch, kernel.at_nodes(), j, loads);
      }
  }

  void CellOperator::add_diagonal(const double factor, MultiVector &diagonal) const
  {
    const Kernel kernel(*this, space.nodes_1d);
    BatchValues values;
    BatchValues scratch;
    // Adds the term of the derivatives along the axes a and b, where -1 stands for the value.
    const auto add_term = [&](const int entry, const int a, const int b)
    {
      std::vector<Matrix> squares;
      squares.reserve(space.dimension);
      for (int axis = 0; axis < space.dimension; ++axis)
        squares.emplace_back(
          (axis == a ? kernel.tested_slopes : kernel.tested_values)
            .cwiseProduct(axis == b ? kernel.tested_slopes : kernel.tested_values));
      squares[0] *= a == b ? factor : 2 * factor;
      for (int batch = 0; batch < batches.size(); ++batch)
      {
        values.resize(n_points);
        const auto &[real, imaginary] = coefficients[batch];
        for (int q = 0, k = entry; q < n_points; ++q, k += n_entries)
          values[q] = {real[k], imaginary.empty() ? BatchNumber{} : imaginary[k]};
        for (int axis = 0; axis < space.dimension; ++axis)
        {
          apply_along_axis(squares[axis], axis, space.dimension, values, scratch);
          values.swap(scratch);
        }
        batches.scatter(batch, values, 0, diagonal);
      }
    };
    add_term(0, -1, -1);
    for (int a = 0; a < space.dimension && n_entries > 1; ++a)
      for (int b = 0; b <= a; ++b)
        add_term(entry_of(a, b), a, b);
  }

  void CellOperator::visit_cells(const EdgeShapes &shapes, const std::vector<bool> &is_wanted,
                                 const CellMatrixVisitor &visit) const
  {
    Kernel kernel(*this, shapes.nodes);
    kernel.values = product(kernel.values, shapes.blend);
    kernel.tested_values = kernel.values.transpose();
    const int n = NodeSpace{space.dimension, shapes.nodes}.nodes_per_cell();
    std::vector<MultiVector> matrices(batch_size, MultiVector(n, n));
    for (int batch = 0; batch < batches.size(); ++batch)
    {
      std::vector<int> wanted_lanes;
      for (int lane = 0; lane < batch_size && batch * batch_size + lane < count(cells); ++lane)
        if (is_wanted[cells[batch * batch_size + lane]])
          wanted_lanes.push_back(lane);
      for (int i = 0; i < n && !wanted_lanes.empty(); ++i)
      {
        kernel.at_nodes().assign(n, {});
        kernel.at_nodes()[i].real.entries += 1;
        kernel.apply(batch);
        for (int j = 0; j < n; ++j)
          for (const int lane : wanted_lanes)
            matrices[lane](i, j) = kernel.at_nodes()[j][lane];
      }
      for (const int lane : wanted_lanes)
        visit(cells[batch * batch_size + lane], matrices[lane]);
    }
  }

  std::shared_ptr<const UnassembledMatrix>
  cloak_operator(const Discretization &space, const ComplexVector &of_rows, const Vector &shear)
  {
    const CloakBasis &basis = space.wave_basis();
    const int dimension = space.dimension();
    const int n = space.subdivisions();
    const auto per_edge =
      static_cast<int>(std::lround(std::pow(space.points_per_cloak_cell(), 1. / dimension)));
    std::vector<double> points_1d;
    for (int subcell = 0; subcell < n; ++subcell)
      for (const auto &[x, weight] : gauss_rule(per_edge))
        points_1d.push_back((subcell + x) / n);

    // The cloak's points go subcell by subcell.
    std::vector<int> lexicographic(basis.points_per_cell());
    for (int q = 0; q < count(lexicographic); ++q)
      for (int d = 0, stride = 1, subcell = q / space.points_per_cloak_cell(),
               within = q % space.points_per_cloak_cell();
           d < dimension; ++d, stride *= count(points_1d), subcell /= n, within /= per_edge)
        lexicographic[q] += stride * (subcell % n * per_edge + within % per_edge);

    std::vector<int> cells(basis.n_cells());
    for (int c = 0; c < basis.n_cells(); ++c)
      cells[c] = space.cloak_cells()[c * count(lexicographic) / space.points_per_cloak_cell()];
    const bool has_gradients = basis.rows_per_point() > 1;
    const auto form =
      std::make_shared<CellOperator>(space.nodes(), cells, points_1d, has_gradients);
    for (int point = 0; point < count(space.weights()); ++point)
    {
      const Complex *given = &of_rows[std::size_t(point) * basis.rows_per_point()];
      Eigen::Matrix3cd g = Eigen::Matrix3cd::Zero();
      for (int d = 0; d < dimension && has_gradients; ++d)
        for (int e = 0; e < dimension; ++e)
          if (d == e || shear.size() > 0)
            g.topLeftCorner(dimension, dimension) +=
              (d == e ? given[1 + d] : shear[point]) *
              basis.inverse_jacobians.row(dimension * point + d)
                .transpose()
                .lazyProduct(basis.inverse_jacobians.row(dimension * point + e));
      const double weight = -space.weights()[point];
      form->set_point(point / count(lexicographic), lexicographic[point % count(lexicographic)],
                      weight * given[0], weight * g);
    }
    return form;
  }
} // namespace cloak
