#include <cloak/mesh/marking.h>

#include <support/fixture.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  TEST(Grid, ATransferredDesignKeepsItsIntegral)
  {
    Fixture disk({"Objective/Approximation=deterministic", "Discretization/Degree=4"});
    Vector tau = 0.2 + disk.wavy_design();
    const double before = total(tau * disk.model->space().cell_measures());
    disk.graded.reset();
    disk.map.reset();
    disk.model.reset();
    for (int cycle = 0; cycle < 2; ++cycle)
    {
      std::vector<Mark> marks(disk.grid->cells().size());
      for (int c = 0; c < count(marks); ++c)
        marks[c] = c % 5 == 0 ? Mark::refine : Mark::coarsen;
      const std::size_t cells_before = tau.size();
      tau = column(disk.grid->adapt(marks, as_column(tau)));
      EXPECT_GT(tau.size(), cells_before);
      EXPECT_NEAR(total(tau * discretize(*disk.grid, 4)->cell_measures()), before, 1e-7 * before);
    }
  }

  TEST(Grid, SavedLevelsRebuildTheMesh)
  {
    const Fixture disk({"Objective/Approximation=deterministic"}, true);
    const Grid<2> copy(CoarseMesh::unpack(disk.grid->coarse().packed()), Communicator(),
                       as_list(column(disk.grid->levels())));
    EXPECT_EQ(copy.lattice(2, false).points, disk.grid->lattice(2, false).points);
  }

  TEST(Grid, CurvedCellsHaveTheMeasureOfTheRing)
  {
    const Fixture disk({"Objective/Approximation=deterministic"}, true);
    EXPECT_NEAR(total(disk.model->space().cell_measures()), 3 * pi, 1e-4);
  }

  TEST(Marking, TakesTheLargestAndTheSmallestByTheirShare)
  {
    const Vector indicators{1, 50, 0.01, 30, 19};
    std::vector<Mark> marks(5, Mark::keep);
    mark_largest(indicators, 0.7, Communicator(), marks);
    mark_smallest(indicators, 0.001, Communicator(), marks);
    EXPECT_EQ(marks, (std::vector<Mark>{Mark::keep, Mark::refine, Mark::coarsen, Mark::refine,
                                        Mark::keep}));
  }
} // namespace cloak::test
