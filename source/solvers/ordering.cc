#include <cloak/base/errors.h>
#include <cloak/parallel/stop_request.h>
#include <cloak/solvers/ordering.h>

#include <Eigen/OrderingMethods>
#include <metis.h>

#include <numeric>

namespace cloak
{
  std::vector<int> minimum_degree(const SparsityPattern &pattern, const int n)
  {
    // The rows from n on should come last, but Eigen has no such option. So they are joined in
    // cliques, whose high degree delays them. The cliques are of moderate size, since Eigen ignores
    // a very dense row, and would then not see the fill that it causes.
    std::vector<std::int64_t> starts{0};
    std::vector<std::int64_t> lower;
    lower.reserve(pattern.columns.size() / 2 + pattern.rows());
    const auto add_row = [&](const int row, const int end_of_clique)
    {
      for (int other = row; other < end_of_clique; ++other)
        lower.push_back(other);
      std::copy_if(pattern.columns.data() + pattern.starts[row],
                   pattern.columns.data() + pattern.starts[row + 1], std::back_inserter(lower),
                   [&](const int other) { return other >= end_of_clique; });
      starts.push_back(static_cast<std::int64_t>(lower.size()));
    };
    for (int row = 0; row < n; ++row)
      add_row(row, row + 1);
    for (const Range &clique :
         Range{n, pattern.rows() - n}.pieces(16 + static_cast<int>(std::sqrt(n))))
      for (int row = clique.first; row < clique.first + clique.size; ++row)
        add_row(row, clique.first + clique.size);
    const std::vector<char> ones(lower.size(), 1);
    const Eigen::Map<const Eigen::SparseMatrix<char, Eigen::ColMajor, std::int64_t>> graph(
      pattern.rows(), pattern.rows(), starts.back(), starts.data(), lower.data(), ones.data());
    Eigen::AMDOrdering<std::int64_t>::PermutationType order;
    Eigen::AMDOrdering<std::int64_t>()(graph.selfadjointView<Eigen::Lower>(), order);
    std::vector<int> sequence;
    std::copy_if(order.indices().begin(), order.indices().end(), std::back_inserter(sequence),
                 [&](const std::int64_t row) { return row < n; });
    return sequence;
  }

  std::vector<int> nested_dissection(const SparsityPattern &pattern)
  {
    // METIS adds to this count in its workspace.
    if (pattern.columns.size() > std::size_t(std::numeric_limits<idx_t>::max() / 2))
      throw RunError(text("The matrix has ", pattern.columns.size(),
                          " entries, too many for the indices of this METIS. Build METIS with "
                          "64-bit indices, or use Solver/Method = block iterative."));
    std::vector<idx_t> starts{0};
    std::vector<idx_t> graph;
    graph.reserve(pattern.columns.size());
    for (int i = 0; i < pattern.rows(); ++i)
    {
      std::remove_copy(pattern.columns.data() + pattern.starts[i],
                       pattern.columns.data() + pattern.starts[i + 1], std::back_inserter(graph),
                       i);
      starts.push_back(static_cast<idx_t>(graph.size()));
    }
    idx_t n = pattern.rows();
    std::vector<idx_t> sequence(n);
    std::vector<idx_t> places(n);
    std::iota(sequence.begin(), sequence.end(), 0);
    // METIS borrows SIGTERM for its own errors, and would take ours for one.
    const DeferredTermination deferred;
    if (!graph.empty() && METIS_NodeND(&n, starts.data(), graph.data(), nullptr, nullptr,
                                       sequence.data(), places.data()) != METIS_OK)
      throw RunError("METIS could not order the matrix, most likely for lack of memory.");

    return {sequence.begin(), sequence.end()};
  }

  std::vector<int> nested_dissection(const int n_unknowns, const std::vector<int> &rows,
                                     const std::vector<int> &columns, const Communicator &group)
  {
    Matrix entries(count(rows), 2);
    for (int k = 0; k < count(rows); ++k)
      entries.row(k) << rows[k] - 1, columns[k] - 1;
    entries = group.gather_rows(entries);
    if (!group.is_root())
      return {};

    std::vector<std::size_t> pairs(entries.rows() + 1);
    for (std::size_t k = 0; k < pairs.size(); ++k)
      pairs[k] = 2 * k;
    const std::vector<int> sequence = nested_dissection(
      *SparsityPattern::of_cliques(n_unknowns, pairs, {entries.begin(), entries.end()}));
    std::vector<int> places(n_unknowns);
    for (int i = 0; i < n_unknowns; ++i)
      places[sequence[i]] = i + 1;
    return places;
  }
} // namespace cloak
