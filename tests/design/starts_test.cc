#include <cloak/design/starts.h>

#include <gtest/gtest.h>

#include <random>
#include <set>

namespace cloak::test
{
  TEST(Starts, AnyBoundsGiveThatManyDifferentOnesAndZeroFirst)
  {
    std::mt19937 generator(7);
    std::uniform_real_distribution<double> bound(-3, 3);
    for (int trial = 0; trial < 200; ++trial)
    {
      const double a = bound(generator);
      const double b = trial % 4 == 0 ? 0 : bound(generator);
      const double lower = std::min(a, b);
      const double upper = std::max(a, b);
      const StartRange range{std::clamp(0., lower, upper), lower, upper, -0.2, 0.2};
      const std::vector<Start> starts = choose_starts(range, 1 + trial);
      ASSERT_EQ(count(starts), 1 + trial);
      EXPECT_EQ(starts[0].at_rim, range.zero);
      EXPECT_EQ(starts[0].at_obstacle, range.zero);
      std::set<std::pair<double, double>> different;
      for (const Start &start : starts)
      {
        different.emplace(start.at_rim, start.at_obstacle);
        EXPECT_TRUE(lower <= start.at_rim && start.at_rim <= upper);
        EXPECT_EQ(start.description().find_first_of(",\"\n"), std::string::npos);
      }
      EXPECT_EQ(different.size(), starts.size());
    }
  }
} // namespace cloak::test
