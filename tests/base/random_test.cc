#include <cloak/base/random.h>
#include <cloak/parallel/communicator.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  TEST(RandomNormals, AreStandardAndIndependentInEveryKey)
  {
    constexpr int n = 40000;
    const auto draw =
      [](const RandomNormals &random, const int sample, const int first_cell, const int entry)
    {
      Vector values(n);
      std::array<double, 8> at_points{};
      for (int cell = 0; cell < n; ++cell)
      {
        random.fill(sample, first_cell + cell, at_points.data(), count(at_points));
        values[cell] = at_points[entry];
      }
      return values;
    };
    const RandomNormals random{1, Stream::optimization};
    const Vector x = draw(random, 0, 0, 0);
    const double error = 4 / std::sqrt(n);
    EXPECT_NEAR(x.sum() / n, 0, error);
    EXPECT_NEAR(total(x * x) / n, 1, 1.5 * error);
    EXPECT_NEAR(total(x * x * x * x) / n, 3, 10 * error);
    for (const Vector &other :
         {draw({2, Stream::optimization}, 0, 0, 0), draw({1, Stream::validation}, 0, 0, 0),
          draw(random, 1, 0, 0), draw(random, 0, 1, 0), draw(random, 0, 0, 1),
          draw(random, 0, 0, 4)})
      EXPECT_NEAR(total(x * other) / n, 0, error);
  }

  TEST(Range, PiecesCoverItOnceAndAreNeverTooWide)
  {
    for (int size = 0; size < 40; ++size)
      for (int widest = 1; widest < 12; ++widest)
      {
        int next = 5;
        for (const Range &piece : Range{5, size}.pieces(widest))
        {
          ASSERT_TRUE(piece.first == next && piece.size > 0 && piece.size <= widest);
          next += piece.size;
        }
        ASSERT_EQ(next, 5 + size);
      }
  }
} // namespace cloak::test
