#include <cloak/fem/cell_assembly.h>

namespace cloak
{
  namespace
  {
    template <typename Visitor>
    void for_each_parent(const NodeLayout &layout, const int row, const Visitor &visit)
    {
      if (const HangingNode *node = layout.hanging(row))
        for (int k = 0; k < count(node->parents); ++k)
          visit(node->parents[k], node->weights[k]);
      else
        visit(row, 1.);
    }
  } // namespace

  std::shared_ptr<const SparsityPattern> pattern_of_cells(const NodeLayout &layout,
                                                          const std::vector<int> &cell_rows,
                                                          const int nodes_per_cell)
  {
    std::vector<std::size_t> starts{0};
    std::vector<int> members;
    members.reserve(cell_rows.size());
    for (std::size_t k = 0; k < cell_rows.size(); ++k)
    {
      for_each_parent(layout, cell_rows[k],
                      [&](const int parent, double) { members.push_back(parent); });
      if ((k + 1) % nodes_per_cell == 0)
        starts.push_back(members.size());
    }
    return SparsityPattern::of_cliques(layout.rows(), starts, members);
  }

  template <typename T>
  void add_cell_matrix(const NodeLayout &layout, const int *rows, const Dense<T> &cell_matrix,
                       SparseMatrix &matrix)
  {
    for (int i = 0; i < cell_matrix.rows(); ++i)
      for_each_parent(layout, rows[i],
                      [&](const int row, const double row_weight)
                      {
                        for (int j = 0; j < cell_matrix.columns(); ++j)
                          for_each_parent(layout, rows[j],
                                          [&](const int column_index, const double column_weight)
                                          {
                                            const std::size_t k =
                                              matrix.pattern->position(row, column_index);
                                            const T value =
                                              row_weight * column_weight * cell_matrix(i, j);
                                            matrix.real[k] += std::real(value);
                                            if constexpr (std::is_same_v<T, Complex>)
                                              matrix.imaginary[k] += value.imag();
                                          });
                      });
  }

  template void add_cell_matrix(const NodeLayout &, const int *, const Matrix &, SparseMatrix &);
  template void add_cell_matrix(const NodeLayout &, const int *, const Block &, SparseMatrix &);
} // namespace cloak
