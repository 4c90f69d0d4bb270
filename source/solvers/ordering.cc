#include <cloak/base/errors.h>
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
    {
      entries(k, 0) = rows[k] - 1;
      entries(k, 1) = columns[k] - 1;
    }
    entries = group.gather_rows(entries);
    if (!group.is_root())
      return {};

    std::vector<std::vector<idx_t>> neighbours(n_unknowns);
    for (int k = 0; k < entries.rows(); ++k)
      if (const auto i = static_cast<idx_t>(entries(k, 0)), j = static_cast<idx_t>(entries(k, 1));
          i != j)
      {
        neighbours[i].push_back(j);
        neighbours[j].push_back(i);
      }
    entries = {};
    std::vector<idx_t> starts{0};
    std::vector<idx_t> graph;
    for (std::vector<idx_t> &list : neighbours)
    {
      std::sort(list.begin(), list.end());
      graph.insert(graph.end(), list.begin(), std::unique(list.begin(), list.end()));
      starts.push_back(static_cast<idx_t>(graph.size()));
      list = {};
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
