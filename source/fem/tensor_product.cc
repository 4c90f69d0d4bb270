#include <cloak/base/panel_product.h>
#include <cloak/fem/tensor_product.h>
#include <cloak/mesh/cell_lattice.h>

namespace cloak
{
  Matrix lagrange_table(const std::vector<double> &nodes, const std::vector<double> &points,
                        const bool of_slopes)
  {
    Matrix table(count(points), count(nodes));
    // The first node's factor along the second axis is 1 at that node.
    std::vector<double> in_plane(nodes.size() * nodes.size());
    for (int q = 0; q < table.rows(); ++q)
    {
      lagrange_values(nodes, 2, {points[q], nodes[0]}, of_slopes ? 0 : -1, in_plane.data());
      std::copy_n(in_plane.begin(), nodes.size(), table.row_data(q));
    }
    return table;
  }

  TensorProduct TensorProduct::transposed() const
  {
    return TensorProduct({tables[0].transpose(), tables[1].transpose(), tables[2].transpose()});
  }

  TensorProduct TensorProduct::entrywise_times(const TensorProduct &other) const
  {
    return TensorProduct({tables[0].cwiseProduct(other.tables[0]),
                          tables[1].cwiseProduct(other.tables[1]),
                          tables[2].cwiseProduct(other.tables[2])});
  }

  void TensorProduct::add_product(const MultiVector &input, MultiVector &output) const
  {
    AssertDimension(input.rows(), columns());
    AssertDimension(output.rows(), rows());
    AssertDimension(output.columns(), input.columns());
    // The axes that are done lie within a row of the next product, and the others count its blocks.
    int width = input.real_width();
    int blocks = columns();
    const double *from = input.real_row(0);
    for (int axis = 0; axis < 3; ++axis)
    {
      const int n = tables[axis].columns();
      const int m = tables[axis].rows();
      const Strided<double> table{tables[axis].data(), n, 1, n};
      if (axis == 2)
        return multiply_panel<true>(table, EvenRows<const double>{from, width},
                                    EvenRows<double>{output.real_row(0), width}, m, width);
      blocks /= n;
      scratch[axis].resize(std::size_t(blocks) * m * width);
      for (std::ptrdiff_t block = 0; block < blocks; ++block)
        multiply_panel<false>(table, EvenRows<const double>{from + block * n * width, width},
                              EvenRows<double>{scratch[axis].data() + block * m * width, width}, m,
                              width);
      from = scratch[axis].data();
      width *= m;
    }
  }
} // namespace cloak
