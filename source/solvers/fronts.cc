#include <cloak/base/dense.h>
#include <cloak/solvers/fronts.h>
#include <cloak/solvers/ordering.h>

#include <numeric>
#include <utility>

namespace cloak
{
  namespace
  {
    /// The elimination tree, which numbers the unknowns by their place in the order of elimination.
    struct EliminationTree
    {
      /// The rows of the graph after those of the sequence are kept.
      EliminationTree(const SparsityPattern &graph, const std::vector<int> &sequence)
        : parent(sequence.size(), -1), border(sequence.size())
      {
        const int n = count(sequence);
        std::vector<int> place(graph.rows());
        std::iota(place.begin(), place.end(), 0);
        for (int i = 0; i < n; ++i)
          place[sequence[i]] = i;
        // The factor's row i has an entry at each node on the way up from its own entries.
        std::vector<int> last_visitor(n, -1);
        for (int i = 0; i < graph.rows(); ++i)
        {
          const int row = i < n ? sequence[i] : i;
          for (std::size_t k = graph.starts[row]; k < graph.starts[row + 1]; ++k)
            for (int j = place[graph.columns[k]];
                 j >= 0 && j < std::min(i, n) && last_visitor[j] != i; j = parent[j])
            {
              last_visitor[j] = i;
              ++border[j];
              if (parent[j] < 0 && i < n)
                parent[j] = i;
            }
        }
      }

      std::vector<int> parent;
      /// How many later unknowns each one is coupled to when it is eliminated.
      std::vector<int> border;
    };

    /// For each node, the last one of its front. A front joins its parent where the zeros that this
    /// adds cost less than passing its border on.
    std::vector<int> merge_into_fronts(const EliminationTree &tree)
    {
      const int n = count(tree.parent);
      std::vector<int> children(n);
      std::iota(children.begin(), children.end(), 0);
      std::stable_sort(children.begin(), children.end(),
                       [&](const int a, const int b) {
                         return std::pair(tree.parent[a], tree.border[b]) <
                                std::pair(tree.parent[b], tree.border[a]);
                       });
      constexpr int cost_of_row = 1;
      constexpr int cost_of_front = 16;
      std::vector<std::int64_t> pivots(n, 1);
      std::vector<int> last(n);
      std::iota(last.begin(), last.end(), 0);
      for (const int child : children)
        if (const int parent = tree.parent[child];
            parent >= 0 &&
            pivots[child] * (pivots[parent] + tree.border[parent] - tree.border[child]) <=
              cost_of_row * tree.border[child] + cost_of_front)
        {
          pivots[parent] += pivots[child];
          last[child] = parent;
        }
      for (int i = n - 1; i >= 0; --i)
        last[i] = last[last[i]];
      return last;
    }

    /// Returns fronts that hold only their pivots so far. Each subtree is finished before the next
    /// begins, so that its rows stay in cache.
    std::vector<Front> fronts_in_postorder(const EliminationTree &tree,
                                           const std::vector<int> &sequence)
    {
      const std::vector<int> last = merge_into_fronts(tree);
      const int n = count(last);
      const auto parent_of = [&](const int i)
      { return tree.parent[i] < 0 ? n : last[tree.parent[i]]; };
      std::vector<int> subtree(n + 1);
      for (int i = 0; i < n; ++i)
        if (last[i] == i)
          subtree[parent_of(i)] += ++subtree[i];

      std::vector<Front> fronts(subtree[n]);
      std::vector<int> number(n);
      std::vector<int> first_taken(n + 1, subtree[n]);
      for (int i = n - 1; i >= 0; --i)
        if (const int parent = parent_of(i); last[i] == i)
        {
          first_taken[i] = number[i] = first_taken[parent] - 1;
          first_taken[parent] -= subtree[i];
          if (parent < n)
            ++fronts[number[parent]].n_children;
        }
      for (int i = 0; i < n; ++i)
        ++fronts[number[last[i]]].n_pivots;
      for (int i = 0; i < n; ++i)
      {
        Front &front = fronts[number[last[i]]];
        front.rows.reserve(front.n_pivots + tree.border[last[i]]);
        front.rows.push_back(sequence[i]);
      }
      return fronts;
    }

    void add_borders(const SparsityPattern &graph, std::vector<Front> &fronts)
    {
      std::vector<int> place(graph.rows());
      std::iota(place.begin(), place.end(), 0);
      int n_placed = 0;
      for (const Front &front : fronts)
        for (const int row : front.rows)
          place[row] = n_placed++;

      std::vector<const Front *> last_visitor(graph.rows());
      std::vector<const Front *> waiting;
      for (Front &front : fronts)
      {
        const int last_pivot = place[front.rows.back()];
        const auto add = [&](const int row)
        {
          if (place[row] > last_pivot && std::exchange(last_visitor[row], &front) != &front)
            front.rows.push_back(row);
        };
        for (int i = 0; i < front.n_pivots; ++i)
          for (std::size_t k = graph.starts[front.rows[i]]; k < graph.starts[front.rows[i] + 1];
               ++k)
            add(graph.columns[k]);
        for (int child = 0; child < front.n_children; ++child, waiting.pop_back())
          std::for_each(waiting.back()->rows.begin(), waiting.back()->rows.end(), add);
        std::sort(front.rows.begin() + front.n_pivots, front.rows.end(),
                  [&](const int a, const int b) { return place[a] < place[b]; });
        waiting.push_back(&front);
      }
    }

    SparsityPattern restricted(const SparsityPattern &pattern, const std::vector<int> &rows)
    {
      std::vector<int> number(pattern.rows(), -1);
      for (int i = 0; i < count(rows); ++i)
        number[rows[i]] = i;
      SparsityPattern part;
      part.columns.reserve(pattern.columns.size());
      for (const int row : rows)
      {
        for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
          if (const int other = number[pattern.columns[k]]; other >= 0)
            part.columns.push_back(other);
        part.starts.push_back(part.columns.size());
      }
      return part;
    }
  } // namespace

  std::vector<Front> find_fronts(const SparsityPattern &pattern, std::vector<int> rows,
                                 const int dimension, const std::vector<int> &kept)
  {
    const int n = count(rows);
    if (n == 0)
      return {};
    std::vector<int> sequence;
    if (dimension == 3)
      sequence = nested_dissection(restricted(pattern, rows));
    rows.insert(rows.end(), kept.begin(), kept.end());
    const SparsityPattern graph = restricted(pattern, rows);
    if (dimension == 2)
      sequence = minimum_degree(graph, n);
    std::vector<Front> fronts = fronts_in_postorder(EliminationTree(graph, sequence), sequence);
    add_borders(graph, fronts);
    for (Front &front : fronts)
      for (int &row : front.rows)
        row = rows[row];
    return fronts;
  }
} // namespace cloak
