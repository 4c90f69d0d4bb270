#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/report/chart.h>

#include <array>

namespace cloak
{
  namespace
  {
    using Style = Series::Style;

    /// Okabe and Ito's colours, which stay distinct in every common kind of colour blindness.
    constexpr std::array<const char *, 7> colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                  "#e69f00", "#56b4e9", "#000000"};

    bool can_show(const Axis &axis, const double value)
    {
      return std::isfinite(value) && (!axis.logarithmic || value > 0);
    }

    Axis fitted(Axis axis, const std::vector<Series> &all, std::vector<double> Series::*values,
                const double margin)
    {
      double lowest = HUGE_VAL;
      double highest = -HUGE_VAL;
      for (const Series &series : all)
        for (const double value : series.*values)
          if (can_show(axis, value))
          {
            lowest = std::min(lowest, axis.logarithmic ? std::log(value) : value);
            highest = std::max(highest, axis.logarithmic ? std::log(value) : value);
          }
      if (lowest > highest)
        lowest = highest = 0;
      const double pad = highest - lowest > 1e-6 * std::abs(highest)
                           ? margin * (highest - lowest)
                           : std::max(0.1 * std::abs(highest), 0.5);
      lowest = lowest == 0 && highest > 0 && !axis.logarithmic ? 0 : lowest - pad;
      axis.lowest = axis.logarithmic ? std::exp(lowest) : lowest;
      axis.highest = axis.logarithmic ? std::exp(highest + pad) : highest + pad;
      return axis;
    }

    /// Bars reach half a step past their first and last places.
    std::vector<Series> with_bar_edges(std::vector<Series> all)
    {
      for (Series &series : all)
        if (series.style == Style::bars && series.x.size() > 1)
        {
          const double half = (series.x[1] - series.x[0]) / 2;
          series.x = std::vector{series.x.front() - half, series.x.back() + half};
        }
      return all;
    }

    void draw_series(Svg &svg, const Series &series, const Axis &x, const Axis &y,
                     const std::string &colour)
    {
      const Style style = series.style;
      std::string path;
      for (int i = 0; i < count(series.x); ++i)
      {
        if (!can_show(x, series.x[i]) || !can_show(y, series.y[i]))
          continue;
        const double px = x(series.x[i]);
        const double py = y(series.y[i]);
        path += text(path.empty() ? 'M' : 'L', pixels(px), ' ', pixels(py));
        if (style == Style::bars)
        {
          const double half =
            count(series.x) > 1 ? (x(series.x[1]) - x(series.x[0])) / 2 - 0.5 : 10;
          svg.rectangle(px - half, py, px + half, y(0), colour + "73");
        }
        else if (style != Style::line && style != Style::dashed)
          svg.add(text("<circle cx='", pixels(px), "' cy='", pixels(py), "' r='2.8' stroke='",
                       colour, "' fill='", style == Style::rings ? "#fff" : colour, "'/>"));
      }
      if (!path.empty() &&
          (style == Style::line || style == Style::dashed || style == Style::line_and_dots))
        svg.add(text("<path d='", path,
                     "' fill='none' stroke-linejoin='round' stroke-width='1.8' stroke='", colour,
                     style == Style::dashed ? "' stroke-dasharray='6 3'/>" : "'/>"));
    }
  } // namespace

  Chart make_chart(const std::string &x_label, const std::string &y_label, const bool logarithmic_y)
  {
    return {{x_label}, {y_label, 0, 1, logarithmic_y}, {}, {}};
  }

  std::string Chart::draw(const std::string &title) const
  {
    constexpr double width = 520;
    constexpr double left = 72;
    // The legend stands above the plot, where it hides nothing.
    std::vector<std::pair<double, double>> places;
    double next = left;
    double row = 14;
    for (const Series &one : series)
    {
      const double length = 44 + 6.6 * count(one.name);
      if (next > left && next + length > width)
      {
        next = left;
        row += 18;
      }
      places.emplace_back(next, row);
      next += length;
    }

    Axis horizontal = fitted(x, with_bar_edges(series), &Series::x, x.spacing > 0 ? 0 : 0.03);
    Axis vertical = fitted(y, series, &Series::y, 0.05);
    horizontal.start = left;
    horizontal.end = width - 18;
    vertical.end = row + 14;
    vertical.start = vertical.end + 280;
    Svg svg(width, vertical.start + 46);
    for (const auto &[from, to] : bands)
      svg.rectangle(horizontal(from) - 1.5, vertical.start, horizontal(to) + 1.5, vertical.end,
                    "#f0e44259");
    svg.axes(horizontal, vertical, true);
    for (int s = 0; s < count(series); ++s)
    {
      const std::string colour = colours[s % colours.size()];
      draw_series(svg, series[s], horizontal, vertical, colour);
      const auto [px, py] = places[s];
      const bool is_line = series[s].style == Style::line || series[s].style == Style::dashed ||
                           series[s].style == Style::line_and_dots;
      const Series sample =
        is_line ? Series{"", series[s].style, {0, 1}, {0.5, 0.5}}
                : Series{"", series[s].style, {0.5}, {series[s].style == Style::bars ? 1 : 0.5}};
      draw_series(svg, sample, {"", 0, 1, false, px, px + 22}, {"", 0, 1, false, py + 5, py - 5},
                  colour);
      svg.label(px + 28, py + 4, series[s].name, "start");
    }
    return svg.finish(title);
  }
} // namespace cloak
