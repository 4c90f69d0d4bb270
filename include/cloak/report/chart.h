#pragma once

#include <cloak/report/svg.h>

namespace cloak
{
  /// One curve, or one set of marks, in a Chart.
  struct Series
  {
    enum class Style
    {
      line,
      dashed,
      dots,
      rings,
      line_and_dots,
      bars
    };

    std::string name;
    Style style = Style::line;
    /// Points that the axes cannot show are left out. For bars, x holds their centres.
    std::vector<double> x;
    std::vector<double> y;
  };

  /// Draws curves as SVG, on common axes that it fits to them.
  struct Chart
  {
    std::string draw(const std::string &title) const;

    Axis x;
    Axis y;
    std::vector<Series> series;
    /// Stretches of x to shade.
    std::vector<std::pair<double, double>> bands;
  };

  /// Returns a chart with these labels, and no curves yet.
  Chart make_chart(const std::string &x_label, const std::string &y_label, bool logarithmic_y);
} // namespace cloak
