#include <cloak/base/numbers.h>
#include <cloak/output/budget_verdict.h>
#include <cloak/report/figures.h>

namespace cloak
{
  std::optional<Figure> draw_budget_figure(const Results &results)
  {
    const Budget rows = costly_rows(results);
    if (!is_itemized(results) || rows.empty())
      return {};
    constexpr double width = 520;
    constexpr double row_height = 26;
    constexpr double top = 8;
    const double mean = total_of(results.budget);
    Axis share{"share of the mean of Q [%]", 0, 0, false, 100, width - 70};
    for (const BudgetRow &row : rows)
    {
      share.lowest = std::min(share.lowest, 100 * row.increase / mean);
      share.highest = std::max(share.highest, 100 * row.increase / mean);
    }
    const double bottom = top + row_height * count(rows);
    Svg svg(width, bottom + 46);
    for (const double tick : share.ticks())
    {
      svg.line(share(tick), top, share(tick), bottom, "#e4e4e4");
      svg.label(share(tick), bottom + 16, tick_text(share, tick));
    }
    svg.label((share.start + share.end) / 2, bottom + 36, share.label);
    for (int i = 0; i < count(rows); ++i)
    {
      const double y = top + row_height * i;
      const double end = share(100 * rows[i].increase / mean);
      svg.label(share.start - 8, y + 17, rows[i].source, "end");
      svg.rectangle(share(0), y + 4, end, y + row_height - 4,
                    rows[i].source == "interaction" ? "#999999" : "#0072b2");
      svg.label(std::max(end, share(0)) + 6, y + 17, rounded_text(rows[i].increase, 3), "start");
    }
    svg.line(share(0), top, share(0), bottom, "#222");
    const std::string caption = "What each source adds to the mean of Q, which is " +
                                rounded_text(mean) +
                                ". Halving a tolerance leaves a quarter of its bar.";
    return Figure{"budget", caption, svg.finish(caption)};
  }
} // namespace cloak
