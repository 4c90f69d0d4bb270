#include <cloak/base/errors.h>
#include <cloak/base/sparsity_pattern.h>
#include <cloak/solvers/ordering.h>

#include <metis.h>

#include <csignal>
#include <numeric>

namespace cloak
{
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
    const auto pattern =
      SparsityPattern::of_cliques(n_unknowns, pairs, {entries.begin(), entries.end()});
    std::vector<idx_t> starts{0};
    std::vector<idx_t> graph;
    for (int i = 0; i < n_unknowns; ++i)
    {
      std::remove_copy(pattern->columns.data() + pattern->starts[i],
                       pattern->columns.data() + pattern->starts[i + 1], std::back_inserter(graph),
                       i);
      starts.push_back(static_cast<idx_t>(graph.size()));
    }
    idx_t n = n_unknowns;
    std::vector<idx_t> sequence(n);
    std::vector<idx_t> places(n);
    std::iota(places.begin(), places.end(), 0);
    // METIS borrows this signal, and gives it back with other flags.
    struct sigaction ours = {};
    sigaction(SIGTERM, nullptr, &ours);
    if (!graph.empty() && METIS_NodeND(&n, starts.data(), graph.data(), nullptr, nullptr,
                                       sequence.data(), places.data()) != METIS_OK)
      throw RunError("METIS could not order the matrix, most likely for lack of memory.");
    sigaction(SIGTERM, &ours, nullptr);
    std::vector<int> order(n);
    std::transform(places.begin(), places.end(), order.begin(),
                   [](const idx_t place) { return static_cast<int>(place) + 1; });
    return order;
  }
} // namespace cloak
