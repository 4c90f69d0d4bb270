#include <cloak/geometry/level_contours.h>
#include <cloak/geometry/part_outlines.h>

#include <support/fixture.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    Polygon rectangle(const Point &low, const Point &high)
    {
      return {low, {high[0], low[1]}, high, {low[0], high[1]}};
    }

    /// Islands, necks and slits of all sizes from a half to five.
    Polygons random_islands(const unsigned int seed)
    {
      const Matrix waves = random_matrix(12, 3, seed);
      const auto level = [&](const Point &x)
      {
        double sum = -0.5;
        for (int i = 0; i < waves.rows(); ++i)
          sum += std::cos(0.9 * (waves(i, 0) * x[0] + waves(i, 1) * x[1]) + 3 * waves(i, 2));
        return sum;
      };
      return level_contours(level, {{-10, -10}, {10, 10}}, 0.15);
    }
  } // namespace

  TEST(LevelContours, ARingHasItsAreaAndAHole)
  {
    const Polygons ring = level_contours([](const Point &x) { return 0.5 - std::abs(norm(x) - 1); },
                                         {{-2, -2}, {2, 2}}, 0.03);
    ASSERT_EQ(ring.size(), 2);
    EXPECT_NEAR(area_of(ring), 2 * pi, 2e-3);
  }

  TEST(PartOutlines, TidiedPartsKeepTheFeatureSizeAndTheirRoom)
  {
    const Polygons room = without({disk_polygon({}, 9, 100)}, {disk_polygon({}, 2, 50)});
    for (unsigned int seed = 0; seed < 12; ++seed)
    {
      SCOPED_TRACE(seed);
      const Polygons parts = drawn(tidied(random_islands(seed), room, 1), 1);
      const double area = area_of(parts);
      ASSERT_GT(area, 20);
      EXPECT_FALSE(find_crossing(parts));
      EXPECT_LT(area - area_of(opened(parts, 1)), 0.01 * area);
      EXPECT_LT(area_of(closed(parts, 1)) - area, 0.01 * area);
      const Widths widths = narrowest(parts, {});
      EXPECT_GT(std::min(widths.part, widths.gap), 0.99);
      EXPECT_LT(area_of(without(parts, room)), 0.005 * area);
      for (const Polygon &loop : parts)
        EXPECT_GT(signed_area(loop), pi / 4);
    }
  }

  TEST(PartOutlines, TidyingAgainMovesNothing)
  {
    const Polygons room{rectangle({-9, -9}, {9, 9})};
    Polygons parts{disk_polygon({}, 0.8, 60), disk_polygon({3, 0}, 1, 60)};
    for (int round = 0; round < 20; ++round)
      parts = tidied(parts, room, 1);
    EXPECT_NEAR(area_of(parts) / (1.64 * pi), 1, 1e-3);
  }

  TEST(PartOutlines, WidthsAreThoseBetweenFacingEdges)
  {
    const Polygons parts{rectangle({0, 0}, {0.3, 2}), rectangle({0.8, 1}, {2, 3})};
    EXPECT_NEAR(narrowest(parts, {}).part, 0.3, 1e-6);
    EXPECT_NEAR(narrowest(parts, {}).gap, 0.5, 1e-6);
    EXPECT_NEAR(narrowest(parts, {rectangle({-2, 0}, {-0.2, 2})}).gap, 0.2, 1e-6);
    EXPECT_NEAR(narrowest(parts, {rectangle({-2, 0}, {0.1, 2})}).gap, 0.5, 1e-6)
      << "a contact is no gap";
  }

  TEST(PartOutlines, GapsAndNecksBetweenCornersCount)
  {
    const Polygon first = box_polygon({{0, 0}, {1, 1}});
    EXPECT_NEAR(narrowest({first, box_polygon({{1.03, 1.04}, {2, 2}})}, {}).gap, 0.05, 1e-8);
    EXPECT_NEAR(narrowest(united({first, box_polygon({{0.97, 0.96}, {2, 2}})}), {}).part, 0.05,
                1e-8);
    EXPECT_NEAR(narrowest({{{1.02, 0.5}, {3, 0.4}, {3, 0.6}}}, {first}).gap, 0.02, 1e-8)
      << "a tip at the obstacle";
    const Widths stairs = narrowest({{{0, 0}, {2, 0}, {2, 1}, {1, 1}, {1, 1.01}, {0, 1.01}}}, {});
    EXPECT_NEAR(stairs.part, 1, 1e-8);
    EXPECT_EQ(stairs.gap, HUGE_VAL);
  }
} // namespace cloak::test
