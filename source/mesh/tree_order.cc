#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/mesh/tree_order.h>
#include <cloak/parallel/stop_request.h>

#include <metis.h>

#include <array>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

namespace cloak
{
  namespace
  {
    /// Returns how many faces of cells two trees share.
    double faces_between(const Tree &a, const Tree &b, const int dimension)
    {
      return std::pow(std::min(a.n_cells, b.n_cells), 1 - 1. / dimension);
    }

    /// Returns each tree's part. Every part has the same work in the cloak, and outside it.
    std::vector<idx_t> partition_trees(const std::vector<Tree> &trees,
                                       const SparsityPattern &neighbours, const int dimension,
                                       idx_t n_parts)
    {
      std::array<double, 2> totals{};
      for (const Tree &tree : trees)
        totals[tree.is_cloak ? 1 : 0] += tree.n_cells * tree.weight;
      idx_t n_kinds = totals[0] > 0 && totals[1] > 0 ? 2 : 1;
      idx_t n = count(trees);
      std::vector<idx_t> works(trees.size() * n_kinds);
      std::vector<idx_t> face_sizes;
      for (int t = 0; t < n; ++t)
      {
        const int kind = trees[t].is_cloak ? 1 : 0;
        works[t * n_kinds + kind % n_kinds] =
          static_cast<idx_t>(std::ceil(1e7 * trees[t].n_cells * trees[t].weight / totals[kind]));
        for (std::size_t k = neighbours.starts[t]; k < neighbours.starts[t + 1]; ++k)
          face_sizes.push_back(static_cast<idx_t>(
            std::lround(faces_between(trees[t], trees[neighbours.columns[k]], dimension))));
      }
      std::vector<idx_t> starts(neighbours.starts.begin(), neighbours.starts.end());
      std::vector<idx_t> graph(neighbours.columns.begin(), neighbours.columns.end());
      std::array<idx_t, METIS_NOPTIONS> options{};
      METIS_SetDefaultOptions(options.data());
      options[METIS_OPTION_NCUTS] = std::clamp<idx_t>(50000 / n, 1, 16);
      std::vector<idx_t> parts(n);
      idx_t cut = 0;
      const DeferredTermination deferred;
      if (METIS_PartGraphRecursive(&n, &n_kinds, starts.data(), graph.data(), works.data(), nullptr,
                                   face_sizes.data(), &n_parts, nullptr, nullptr, options.data(),
                                   &cut, parts.data()) != METIS_OK)
        throw RunError("METIS could not partition the mesh, most likely for lack of memory.");
      return parts;
    }

    double count_cut_faces(const std::vector<idx_t> &parts, const std::vector<Tree> &trees,
                           const SparsityPattern &neighbours, const int dimension)
    {
      double faces = 0;
      for (int t = 0; t < count(trees); ++t)
        for (std::size_t k = neighbours.starts[t]; k < neighbours.starts[t + 1]; ++k)
          if (const int other = neighbours.columns[k]; parts[other] > parts[t])
            faces += faces_between(trees[t], trees[other], dimension);
      return faces;
    }

    /// Returns the order in which the stretches are slices of a cake, unless they would be uneven
    /// or cut many more faces than the given parts. A slice has only two neighbours, which keeps
    /// all fronts of the interface small and alike.
    std::optional<std::vector<int>> order_of_slices(const std::vector<Tree> &trees,
                                                    const SparsityPattern &neighbours,
                                                    const std::vector<idx_t> &parts,
                                                    const int n_parts)
    {
      std::vector<int> order(trees.size());
      std::iota(order.begin(), order.end(), 0);
      std::stable_sort(order.begin(), order.end(),
                       [&](const int a, const int b) { return trees[a].angle < trees[b].angle; });
      double whole = 0;
      for (const Tree &tree : trees)
        whole += tree.n_cells * tree.weight;
      std::vector<idx_t> slices(trees.size());
      Matrix works(n_parts, 2);
      double done = 0;
      for (const int t : order)
      {
        const double work = trees[t].n_cells * trees[t].weight;
        slices[t] = static_cast<idx_t>(n_parts * (done + work / 2) / whole);
        works(slices[t], trees[t].is_cloak ? 1 : 0) += work;
        done += work;
      }
      const double busiest = works.col(0).maxCoeff() + works.col(1).maxCoeff();
      if (busiest > 1.2 * whole / n_parts || count_cut_faces(slices, trees, neighbours, 2) >
                                               1.3 * count_cut_faces(parts, trees, neighbours, 2))
        return {};
      return order;
    }

    /// Returns how many steps within its own part lead from each tree to the part that is `offset`
    /// places further on.
    std::vector<int> steps_to_part(const int offset, const std::vector<idx_t> &parts,
                                   const SparsityPattern &neighbours)
    {
      const int unreached = count(parts);
      std::vector<int> steps(parts.size(), unreached);
      std::vector<int> queue;
      for (int t = 0; t < count(parts); ++t)
        for (std::size_t k = neighbours.starts[t]; k < neighbours.starts[t + 1]; ++k)
          if (parts[neighbours.columns[k]] == parts[t] + offset && std::exchange(steps[t], 0) != 0)
            queue.push_back(t);
      for (std::size_t next = 0; next < queue.size(); ++next)
      {
        const int t = queue[next];
        for (std::size_t k = neighbours.starts[t]; k < neighbours.starts[t + 1]; ++k)
          if (const int other = neighbours.columns[k];
              parts[other] == parts[t] && steps[other] == unreached)
          {
            steps[other] = steps[t] + 1;
            queue.push_back(other);
          }
      }
      return steps;
    }

    /// Renumbers the parts so that each is followed by the one with which it has most faces.
    void chain_parts(std::vector<idx_t> &parts, const SparsityPattern &neighbours,
                     const int n_parts)
    {
      std::vector<std::map<int, int>> faces(n_parts);
      for (int t = 0; t < count(parts); ++t)
        for (std::size_t k = neighbours.starts[t]; k < neighbours.starts[t + 1]; ++k)
          ++faces[parts[t]][parts[neighbours.columns[k]]];
      std::vector<int> place(n_parts, -1);
      for (int n_placed = 0, part = 0; n_placed < n_parts; ++n_placed)
      {
        place[part] = n_placed;
        auto next = static_cast<int>(std::find(place.begin(), place.end(), -1) - place.begin());
        int most = 0;
        for (const auto &[other, n] : faces[part])
          if (place[other] < 0 && n > most)
            std::tie(next, most) = std::pair(other, n);
        part = next;
      }
      for (idx_t &part : parts)
        part = place[part];
    }
  } // namespace

  std::vector<int> order_trees(std::vector<Tree> &trees, const SparsityPattern &neighbours,
                               const int dimension, const int n_ranks)
  {
    AssertDimension(neighbours.rows(), count(trees));
    std::vector<int> order(trees.size());
    std::iota(order.begin(), order.end(), 0);
    // METIS needs several trees for each part. With fewer, some ranks share a part.
    constexpr int fewest_trees = 8;
    int n_parts = std::min(n_ranks, count(trees) / fewest_trees);
    while (n_parts > 1 && n_ranks % n_parts != 0)
      --n_parts;
    if (n_parts <= 1 || neighbours.columns.empty())
      return order;

    std::vector<idx_t> parts = partition_trees(trees, neighbours, dimension, n_parts);
    // With fewer than four parts, each borders on all others anyway.
    if (dimension == 2 && n_parts >= 4)
      if (auto slices = order_of_slices(trees, neighbours, parts, n_parts))
        return std::move(*slices);
    chain_parts(parts, neighbours, n_parts);
    // Refinement moves the ends of the stretches. The trees that then change hands should lie next
    // to their new rank.
    const std::vector<int> back = steps_to_part(-1, parts, neighbours);
    const std::vector<int> ahead = steps_to_part(1, parts, neighbours);
    std::stable_sort(order.begin(), order.end(),
                     [&](const int a, const int b) {
                       return std::pair(parts[a], back[a] - ahead[a]) <
                              std::pair(parts[b], back[b] - ahead[b]);
                     });

    Vector works(0., n_parts);
    for (int t = 0; t < count(trees); ++t)
      works[parts[t]] += trees[t].n_cells * trees[t].weight;
    const double mean = works.sum() / n_parts;
    for (int t = 0; t < count(trees); ++t)
      trees[t].weight *= std::clamp(mean / works[parts[t]], 0.95, 1.05);
    // With half a cell to spare, rounding cannot move a part's first cell to the rank before.
    trees[order[0]].weight += 0.5 / trees[order[0]].n_cells;
    return order;
  }
} // namespace cloak
