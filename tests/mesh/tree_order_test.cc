#include <cloak/base/dense.h>
#include <cloak/mesh/tree_order.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  TEST(TreeOrder, EachStretchHasItsShareOfTheCloakAndOfTheRestAndAShortBorder)
  {
    // A square of trees, with a finer cloak in its middle.
    constexpr int n = 48;
    std::vector<Tree> square;
    SparsityPattern neighbours;
    for (int t = 0; t < n * n; ++t)
    {
      const int row = t / n;
      const bool is_cloak = std::hypot(t % n - 23.5, row - 23.5) < 12;
      square.push_back(
        {is_cloak ? 4. : 1., is_cloak, is_cloak ? 3. : 1., std::atan2(row - 23.5, t % n - 23.5)});
      for (const auto &[exists, other] : {std::pair(t >= n, t - n),
                                          {t % n > 0, t - 1},
                                          {t % n < n - 1, t + 1},
                                          {t / n < n - 1, t + n}})
        if (exists)
          neighbours.columns.push_back(other);
      neighbours.starts.push_back(neighbours.columns.size());
    }
    for (const int n_ranks : {2, 3, 7, 16})
    {
      // With angles that say nothing, the order must come from METIS.
      std::vector<Tree> trees = square;
      for (Tree &tree : trees)
        tree.angle = n_ranks == 16 ? 0 : tree.angle;
      const std::vector<int> order = order_trees(trees, neighbours, 2, n_ranks);
      double whole = 0;
      for (const Tree &tree : trees)
        whole += tree.n_cells * tree.weight;
      std::vector<int> rank_of(trees.size(), -1);
      Matrix cells(n_ranks, 2);
      double done = 0;
      for (const int t : order)
      {
        const double work = trees[t].n_cells * trees[t].weight;
        rank_of[t] = static_cast<int>(n_ranks * (done + work / 2) / whole);
        cells(rank_of[t], trees[t].is_cloak ? 1 : 0) += trees[t].n_cells;
        done += work;
      }
      ASSERT_EQ(std::count(rank_of.begin(), rank_of.end(), -1), 0);
      // Slices that reach the square's corners have more of the host.
      for (const int kind : {0, 1})
        EXPECT_LT(cells.col(kind).maxCoeff(), (n_ranks == 7 ? 1.15 : 1.1) * cells.col(kind).mean())
          << n_ranks;
      int cut = 0;
      for (int t = 0; t < n * n; ++t)
        for (std::size_t k = neighbours.starts[t]; k < neighbours.starts[t + 1]; ++k)
          cut += rank_of[t] < rank_of[neighbours.columns[k]] ? 1 : 0;
      // Slices of a cake would cut about as many faces.
      EXPECT_LT(cut, 0.9 * n * n_ranks) << n_ranks;
    }
  }
} // namespace cloak::test
