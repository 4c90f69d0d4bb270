#pragma once

#include <memory>
#include <vector>

namespace cloak
{
  /// The nonzero pattern of a square matrix, in compressed rows with sorted columns. It is built
  /// faster than Eigen's, as tests/benchmarks/kernels.cc shows.
  struct SparsityPattern
  {
    std::vector<std::size_t> starts{0};
    std::vector<int> columns;

    int rows() const { return static_cast<int>(starts.size()) - 1; }
    /// Returns the index of an entry, which must exist. Assembly spends its time here, so the
    /// bisection has no branch to mispredict.
    std::size_t position(const int row, const int column) const
    {
      std::size_t first = starts[row];
      for (std::size_t n = starts[row + 1] - first; n > 1; n -= n / 2)
        first += columns[first + n / 2] <= column ? n / 2 : 0;
      return first;
    }

    /// Returns the pattern that couples all rows within each clique. Clique c consists of the
    /// `members` from clique_starts[c] up to clique_starts[c + 1].
    static std::shared_ptr<const SparsityPattern>
    of_cliques(int n_rows, const std::vector<std::size_t> &clique_starts,
               const std::vector<int> &members);
  };
} // namespace cloak
