#include <cloak/fem/cell_assembly.h>

#include <boost/container/small_vector.hpp>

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
    struct Share
    {
      int row;
      int node;
      double weight;
    };
    boost::container::small_vector<Share, 64> shares;
    for (int i = 0; i < cell_matrix.rows(); ++i)
      for_each_parent(layout, rows[i],
                      [&](const int row, const double weight) {
                        shares.push_back({row, i, weight});
                      });
    const SparsityPattern &pattern = *matrix.pattern;
    for (const Share &test : shares)
      for (const Share &trial : shares)
      {
        const std::size_t k = pattern.position(test.row, trial.row);
        const T value = test.weight * trial.weight * cell_matrix(test.node, trial.node);
        matrix.real[k] += std::real(value);
        if constexpr (std::is_same_v<T, Complex>)
          matrix.imaginary[k] += value.imag();
      }
  }

  template void add_cell_matrix(const NodeLayout &, const int *, const Matrix &, SparseMatrix &);
  template void add_cell_matrix(const NodeLayout &, const int *, const MultiVector &,
                                SparseMatrix &);
} // namespace cloak
