#include <cloak/base/dense.h>
#include <cloak/geometry/support.h>

#include <gtest/gtest.h>

#include <random>

namespace cloak::test
{
  TEST(Support, TidiedPartsHoldAndKeepTheFeatureSize)
  {
    std::mt19937 random(11);
    std::uniform_real_distribution<double> uniform(-1, 1);
    const Polygons room{box_polygon({{-9, -9}, {9, 9}})};
    for (int trial = 0; trial < 20; ++trial)
    {
      const Polygons body{trial % 2 == 0 ? disk_polygon({}, 3, 96)
                                         : box_polygon({{-1, -12}, {1, 2}})};
      Polygons blobs;
      for (int b = 0; b < 30; ++b)
      {
        const Point centre{7 * uniform(random), 7 * uniform(random)};
        blobs.push_back(disk_polygon(centre, 1 + 0.6 * uniform(random), 32));
      }
      const Support support(body, 1);
      const Polygons parts = support.drawn(support.tidied(blobs, room));
      ASSERT_FALSE(parts.empty()) << trial;
      EXPECT_TRUE(support.loose_places(parts).empty()) << trial;
      EXPECT_EQ(connected_parts(united(parts, body)).size(), 1) << trial;
      EXPECT_LT(area_of(intersected(parts, body)), 0.01) << trial;
      const Widths widths = narrowest(parts, body,
                                      [&](const Polygon &loop, const int edge)
                                      { return !support.is_contact(loop, edge); });
      EXPECT_GT(std::min(widths.part, widths.gap), 0.99) << trial;
    }
  }
} // namespace cloak::test
