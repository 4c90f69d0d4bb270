#pragma once

#include <memory>
#include <vector>

namespace cloak
{
  /// The entries of a square matrix, by compressed rows with sorted columns. Ours, since
  /// tests/benchmarks/kernels.cc shows it built faster than Eigen's.
  struct SparsityPattern
  {
    std::vector<std::size_t> starts{0};
    std::vector<int> columns;

    int rows() const { return static_cast<int>(starts.size()) - 1; }
    std::size_t position(int row, int column) const;

    /// The pattern that couples all rows within each of the given sets.
    static std::shared_ptr<const SparsityPattern>
    of_cliques(int n_rows, const std::vector<std::size_t> &clique_starts,
               const std::vector<int> &members);
  };
} // namespace cloak
