#include <cloak/base/profile.h>
#include <cloak/fem/sum_factorization.h>
#include <cloak/mesh/cell_lattice.h>

namespace cloak
{
  namespace
  {
    /// Applies the table to each line of values, whose entries lie `stride` apart. With the line's
    /// length known as `fixed_length`, it stays in registers. 0 stands for any other length.
    template <int fixed_length>
    void apply_to_lines(const Matrix &table, const std::ptrdiff_t stride, const int n_blocks,
                        const BatchValue *in, BatchValue *__restrict out, const bool adds)
    {
      const int n = fixed_length > 0 ? fixed_length : table.columns();
      const int m = table.rows();
      const double *const weights = table.data();
      for (int block = 0; block < n_blocks; ++block, in += n * stride, out += m * stride)
        for (int line = 0; line < stride; ++line)
          for (std::ptrdiff_t r = 0; r < m; ++r)
          {
            BatchValue sum;
            for (int k = 0; k < n; ++k)
            {
              sum.real.entries += weights[r * n + k] * in[k * stride + line].real.entries;
              sum.imaginary.entries += weights[r * n + k] * in[k * stride + line].imaginary.entries;
            }
            BatchValue &result = out[r * stride + line];
            if (adds)
            {
              sum.real.entries += result.real.entries;
              sum.imaginary.entries += result.imaginary.entries;
            }
            result.real.entries = sum.real.entries;
            result.imaginary.entries = sum.imaginary.entries;
          }
    }

    template <int... lengths>
    constexpr auto line_kernels(std::integer_sequence<int, lengths...> /*all*/)
    {
      return std::array{&apply_to_lines<lengths>...};
    }
  } // namespace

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

  CellBatches::CellBatches(const std::vector<int> &rows, const int nodes_per_cell)
    : n_nodes(nodes_per_cell)
  {
    const std::size_t n_cells = rows.size() / n_nodes;
    interleaved.assign((n_cells + batch_size - 1) / batch_size * batch_size * n_nodes, -1);
    for (std::size_t cell = 0; cell < n_cells; ++cell)
      for (int i = 0; i < n_nodes; ++i)
        interleaved[(cell / batch_size * n_nodes + i) * batch_size + cell % batch_size] =
          rows[cell * n_nodes + i];
  }

  void CellBatches::gather(const int batch, const MultiVector &from, const int column,
                           BatchValues &values) const
  {
    if (count(values) < n_nodes)
      values.resize(n_nodes);
    const int *row = &interleaved[std::size_t(batch) * n_nodes * batch_size];
    const Complex *first = from.data() + column;
    const std::ptrdiff_t step = from.columns();
    for (int i = 0; i < n_nodes; ++i)
      for (int lane = 0; lane < batch_size; ++lane, ++row)
      {
        const Complex value = *row < 0 ? Complex() : first[*row * step];
        values[i].real.entries[lane] = value.real();
        values[i].imaginary.entries[lane] = value.imag();
      }
  }

  void CellBatches::scatter(const int batch, const BatchValues &values, const int column,
                            MultiVector &to) const
  {
    const int *row = &interleaved[std::size_t(batch) * n_nodes * batch_size];
    Complex *first = to.data() + column;
    const std::ptrdiff_t step = to.columns();
    for (int i = 0; i < n_nodes; ++i)
      for (int lane = 0; lane < batch_size; ++lane, ++row)
        if (*row >= 0)
          first[*row * step] += values[i][lane];
  }

  void apply_along_axis(const Matrix &table, const int axis, const int dimension,
                        const BatchValues &in, BatchValues &out, const bool adds)
  {
    int stride = 1;
    int n_blocks = 1;
    for (int d = 0; d < dimension; ++d)
    {
      stride *= d < axis ? table.rows() : 1;
      n_blocks *= d > axis ? table.columns() : 1;
    }
    // The arrays only grow, since they serve as scratch for results of several sizes.
    const int n_results = stride * table.rows() * n_blocks;
    if (count(out) < n_results)
      out.resize(n_results);
    static constexpr auto kernels = line_kernels(std::make_integer_sequence<int, 13>());
    kernels[table.columns() < count(kernels) ? table.columns() : 0](table, stride, n_blocks,
                                                                    in.data(), out.data(), adds);
    count_operations(4. * batch_size * n_results * table.columns());
  }

  void apply_along_all_axes(const Matrix &table, const int dimension, BatchValues &values,
                            BatchValues &scratch)
  {
    for (int axis = 0; axis < dimension; ++axis)
    {
      apply_along_axis(table, axis, dimension, values, scratch);
      values.swap(scratch);
    }
  }
} // namespace cloak
