#include <cloak/base/numbers.h>
#include <cloak/output/subject.h>
#include <cloak/output/sweep_verdict.h>
#include <cloak/report/chart.h>
#include <cloak/report/figures.h>

#include <map>

namespace cloak
{
  namespace
  {
    /// The sweep along one variable, at a few values of the other: first the one nearest the
    /// design's.
    class SweepCuts
    {
    public:
      SweepCuts(const Results &all, const bool along_frequency, const double design_value)
        : results(all), by_frequency(along_frequency)
      {
        for (const SweepPoint &point : results.sweep)
          cuts[by_frequency ? point.angle : point.frequency]
              [by_frequency ? point.frequency : point.angle] = &point;
        shown.push_back(std::min_element(cuts.begin(), cuts.end(),
                                         [&](const auto &a, const auto &b) {
                                           return std::abs(a.first - design_value) <
                                                  std::abs(b.first - design_value);
                                         })
                          ->first);
        int place = 0;
        for (const auto &[value, cut] : cuts)
          if (place++ % ((count(cuts) + 3) / 4) == 0 && value != shown[0])
            shown.push_back(value);
      }

      void add_figures(std::vector<Figure> &figures) const
      {
        if (cuts.begin()->second.size() < 2)
          return;
        const auto add = [&](const char *name, const std::string &caption, const Chart &chart)
        {
          figures.push_back(
            {text(name, by_frequency ? "-frequency" : "-angle"), caption, chart.draw(caption)});
        };
        if (!results.subject->is_judged_by_echo())
          add(
            "sweep",
            text("The ", results.goal->device(),
                 "'s gain at waves that it was not made for. Shading marks where the first curve ",
                 results.goal->maximizes() ? "is within 3 dB of the best." : "reaches 10 dB."),
            gains());
        if (results.subject->is_judged_by_echo() || results.dimension == 3)
          add("target-strength", "The echo, back towards the source.", strengths());
      }

    private:
      template <typename Value>
      Series series_at(const double place, const Value &value_of) const
      {
        Series series{by_frequency ? sweep_source_name(results, place)
                                   : "frequency " + frequency_text(results, place),
                      place == shown[0] && cuts.at(place).size() < 100
                        ? Series::Style::line_and_dots
                        : Series::Style::line,
                      {},
                      {}};
        for (const auto &[x, point] : cuts.at(place))
        {
          series.x.push_back(x);
          series.y.push_back(value_of(*point));
        }
        return series;
      }

      template <typename Value>
      Chart chart_of(const std::string &label, const Value &value_of) const
      {
        Chart chart =
          make_chart(by_frequency ? "frequency" : "angle of incidence [degrees]", label, false);
        for (const double place : shown)
          chart.series.push_back(series_at(place, value_of));
        return chart;
      }

      Chart gains() const
      {
        Chart chart =
          chart_of(results.goal->stands_for_cross_section()
                     ? "reduction of the cross-section [dB]"
                     : text(results.goal->maximizes() ? "gain" : "reduction", " of Q [dB]"),
                   [&](const SweepPoint &point) { return gain_db(point, *results.goal); });
        const Series first = chart.series[0];
        const double useful = useful_gain_db(results);
        for (int i = 0; i < count(first.x); ++i)
          if (first.y[i] >= useful && i > 0 && first.y[i - 1] >= useful)
            chart.bands.back().second = first.x[i];
          else if (first.y[i] >= useful)
            chart.bands.emplace_back(first.x[i], first.x[i]);
        chart.series.push_back({rounded_text(useful) + " dB",
                                Series::Style::dashed,
                                {first.x.front(), first.x.back()},
                                {useful, useful}});
        return chart;
      }

      Chart strengths() const
      {
        Chart chart = chart_of(strength_label(results), [&](const SweepPoint &point)
                               { return shown_strength(results, point.echo); });
        for (const Subject::Case &other : results.subject->cases(results))
          if (!other.has_design)
          {
            Series &bare = chart.series.emplace_back(
              series_at(shown[0], [&](const SweepPoint &point)
                        { return shown_strength(results, point.bare_echo); }));
            bare.name += ", " + other.label;
            bare.style = Series::Style::dashed;
          }
        return chart;
      }

      const Results &results;
      bool by_frequency;
      std::map<double, std::map<double, const SweepPoint *>> cuts;
      std::vector<double> shown;
    };
  } // namespace

  void add_sweep_figures(const Results &results, std::vector<Figure> &figures)
  {
    if (results.sweep.empty())
      return;
    // A sweep's angles may lie in any turn.
    const Point &direction = results.source_of(0).direction;
    const auto nearest = std::min_element(results.sweep.begin(), results.sweep.end(),
                                          [&](const SweepPoint &a, const SweepPoint &b) {
                                            return norm(direction_at(a.angle) - direction) <
                                                   norm(direction_at(b.angle) - direction);
                                          });
    SweepCuts(results, true, nearest->angle).add_figures(figures);
    if (!results.source_of(0).position)
      SweepCuts(results, false, results.frequency_of(0)).add_figures(figures);
  }
} // namespace cloak
