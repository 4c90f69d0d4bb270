#include <cloak/report/chart.h>

#include <gtest/gtest.h>

#include <regex>

namespace cloak::test
{
  TEST(Chart, AFewWideBarsStayInsideTheFrame)
  {
    Chart chart = make_chart("Q", "density", false);
    chart.series.push_back({"samples", Series::Style::bars, {1, 2, 3}, {1, 3, 2}});
    const std::string svg = chart.draw("histogram");

    const std::regex rectangle("<rect x='([^']*)' y='[^']*' width='([^']*)'[^>]*fill='([^']*)'");
    std::pair<double, double> frame;
    std::vector<std::pair<double, double>> bars;
    for (std::sregex_iterator found(svg.begin(), svg.end(), rectangle), end; found != end; ++found)
    {
      const double left = std::stod((*found)[1]);
      const std::pair span{left, left + std::stod((*found)[2])};
      if ((*found)[3] == "none")
        frame = span;
      else if ((*found)[3] != "#fff")
        bars.push_back(span);
    }
    ASSERT_EQ(bars.size(), 4U) << "with the legend's";
    for (const auto &[left, right] : bars)
    {
      EXPECT_GE(left, frame.first);
      EXPECT_LE(right, frame.second);
    }
  }
} // namespace cloak::test
