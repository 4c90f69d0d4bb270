#include <cloak/fem/cell_assembly.h>

#include <boost/container/small_vector.hpp>

namespace cloak
{
  void CellPattern::add(const int *rows, const int n_nodes)
  {
    for (int i = 0; i < n_nodes; ++i)
      layout.for_each_parent(rows[i], [&](const int parent, double) { members.push_back(parent); });
    starts.push_back(members.size());
  }

  std::shared_ptr<const SparsityPattern> pattern_of_cells(const NodeLayout &layout,
                                                          const std::vector<int> &cell_rows,
                                                          const int nodes_per_cell)
  {
    CellPattern pattern{layout};
    for (std::size_t k = 0; k < cell_rows.size(); k += nodes_per_cell)
      pattern.add(&cell_rows[k], nodes_per_cell);
    return pattern.finish();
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
      layout.for_each_parent(rows[i],
                             [&](const int row, const double weight) {
                               shares.push_back({row, i, weight});
                             });
    const SparsityPattern &pattern = *matrix.pattern;
    // A large cell fills much of each of its rows, so a walk along the row beats a search.
    const bool walks = shares.size() > 32;
    if (walks)
      std::sort(shares.begin(), shares.end(),
                [](const Share &a, const Share &b)
                { return std::pair(a.row, a.node) < std::pair(b.row, b.node); });
    for (const Share &test : shares)
    {
      std::size_t k = pattern.starts[test.row];
      for (const Share &trial : shares)
      {
        if (!walks)
          k = pattern.position(test.row, trial.row);
        while (pattern.columns[k] < trial.row)
          ++k;
        const T value = test.weight * trial.weight * cell_matrix(test.node, trial.node);
        matrix.real[k] += std::real(value);
        if constexpr (std::is_same_v<T, Complex>)
          matrix.imaginary[k] += value.imag();
      }
    }
  }

  template void add_cell_matrix(const NodeLayout &, const int *, const Matrix &, SparseMatrix &);
  template void add_cell_matrix(const NodeLayout &, const int *, const MultiVector &,
                                SparseMatrix &);
} // namespace cloak
