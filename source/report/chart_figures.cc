#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/subject.h>
#include <cloak/report/chart.h>
#include <cloak/report/figures.h>

namespace cloak
{
  namespace
  {
    using Style = Series::Style;

    void add(std::vector<Figure> &figures, const std::string &name, const std::string &caption,
             const Chart &chart)
    {
      figures.push_back({name, caption, chart.draw(caption)});
    }

    std::string energy_label(const std::string &name, const Results &results)
    {
      const int power = results.goal->length_power(results.dimension);
      return power == 0 ? name
                        : with_unit(name, results.unit,
                                    power == 1   ? ""
                                    : power == 2 ? "²"
                                                 : "³");
    }

    template <typename Row>
    Series series_of(const std::vector<Row> &rows, const std::string &name, const Style style,
                     const int x, const int y)
    {
      Series series{name, style, {}, {}};
      for (const Row &row : rows)
      {
        series.x.push_back(row.values[x]);
        series.y.push_back(row.values[y]);
      }
      return series;
    }

    void add_far_field_charts(const Results &results, std::vector<Figure> &figures)
    {
      const FarField &far = results.far_field;
      const Range waves = results.shown_waves();
      for (int w = waves.first; w < std::min(far.bare.columns(), waves.first + waves.size); ++w)
      {
        Chart chart =
          make_chart("direction of scattering [degrees from x]", strength_label(results), false);
        chart.x.spacing = 90;
        double strongest = -300;
        for (int i = 0; i < far.bare.rows(); ++i)
          strongest = std::max({strongest, shown_strength(results, far.bare(i, w)),
                                shown_strength(results, far.with_cloak(i, w))});
        for (int plane = 0; plane < results.dimension - 1; ++plane)
          for (const Subject::Case &shown : results.subject->cases(results))
          {
            const MultiVector *pattern = shown.has_design ? &far.with_cloak : &far.bare;
            if (!shown.has_design && far.bare.col(w).isZero(0))
              continue;
            Series &series =
              chart.series.emplace_back(Series{text(shown.label, results.dimension == 2 ? ""
                                                                 : plane == 0           ? ", xy"
                                                                                        : ", xz"),
                                               shown.has_design ? Style::line : Style::dashed,
                                               {},
                                               {}});
            for (int angle = results.has_ground ? 0 : -180; angle <= 180; ++angle)
            {
              series.x.push_back(angle);
              series.y.push_back(std::max(
                strongest - 80,
                shown_strength(results,
                               (*pattern)(plane * FarField::angles + (angle + 360) % 360, w))));
            }
          }
        add(figures, text("far-field-", w), "The far field for " + wave_name(results, w) + ".",
            chart);
      }
    }

    void add_history_charts(const Results &results, std::vector<Figure> &figures)
    {
      if (results.history.size() < 2)
        return;
      using H = HistoryRow;
      const bool falls_to_zero = !results.goal->maximizes();
      Chart values = make_chart("iteration", "value", falls_to_zero);
      values.series = {
        series_of(results.history, "objective J", Style::line, H::iteration, H::objective),
        series_of(results.history, "Q", Style::dashed, H::iteration, H::q)};
      if (results.settings.objective.uses_noise())
      {
        values.series.push_back(
          series_of(results.history, "mean", Style::line, H::iteration, H::mean));
        values.series.push_back(series_of(
          results.history, results.design.waves.size() > 1 ? "sum of the variances" : "variance",
          Style::dashed, H::iteration, H::variance));
      }
      add(figures, "history", "The objective and its parts at each iteration.", values);
      Chart gradient = make_chart("iteration", "L² norm of the gradient", true);
      gradient.series = {series_of(results.history, "gradient within the bounds", Style::line,
                                   H::iteration, H::gradient_norm)};
      add(figures, "gradient", "The gradient at each iteration.", gradient);
    }

    Series density(const std::string &name, const Style style, const std::vector<double> &samples,
                   const double lowest, const double width, const int n_bins)
    {
      Series series{name, style, std::vector<double>(n_bins), std::vector<double>(n_bins)};
      for (int bin = 0; bin < n_bins; ++bin)
        series.x[bin] = lowest + (bin + 0.5) * width;
      for (const double sample : samples)
        if (const double bin = (sample - lowest) / width; bin >= 0 && bin < n_bins)
          series.y[static_cast<int>(bin)] += 1 / (width * count(samples));
      return series;
    }

    Chart histogram(const Results &results, const int w)
    {
      const SampleStatistics &statistics = results.validation[w];
      const int n_bins = std::clamp(static_cast<int>(std::sqrt(count(statistics.samples))), 3, 40);
      // An empty bin on each side keeps the bars inside the frame.
      const double width =
        std::max((statistics.samples.back() - statistics.samples.front()) * 1.0001 / n_bins,
                 1e-12 * std::abs(statistics.samples.back()) + 1e-100);
      const double lowest = statistics.samples.front() - width;
      Chart chart = make_chart(energy_label("Q", results), "probability density", false);
      chart.series = {
        density("samples", Style::bars, statistics.samples, lowest, width, n_bins + 2),
        density("quadratic model", Style::line, statistics.model_samples, lowest, width,
                n_bins + 2)};
      const double top = as_vector(chart.series[0].y).max();
      const double claimed = results.design.waves[w].mean;
      chart.series.push_back({"mean (" + results.settings.objective.approximation_name() + ")",
                              Style::dashed,
                              {claimed, claimed},
                              {0, top}});
      return chart;
    }

    void add_noise_charts(const Results &results, std::vector<Figure> &figures)
    {
      const Range waves = results.shown_waves();
      for (int w = waves.first; w < waves.first + waves.size; ++w)
      {
        const std::vector<double> &eigenvalues = results.validation.empty()
                                                   ? results.design.waves[w].eigenvalues
                                                   : results.validation[w].eigenvalues;
        Chart decay = make_chart("n", energy_label("|λₙ|", results), true);
        decay.series = {{"positive", Style::dots, {}, {}}, {"negative", Style::rings, {}, {}}};
        for (int n = 0; n < count(eigenvalues); ++n)
        {
          Series &series = decay.series[eigenvalues[n] < 0 ? 1 : 0];
          series.x.push_back(n + 1);
          series.y.push_back(std::abs(eigenvalues[n]));
        }
        if (!eigenvalues.empty())
          add(figures, text("eigenvalues-", w),
              "The eigenvalues of the covariance times the Hessian for " + wave_name(results, w) +
                ".",
              decay);
        if (!results.validation.empty())
          add(figures, text("histogram-", w),
              "Q at fresh samples for " + wave_name(results, w) +
                ", beside the quadratic model at the same samples.",
              histogram(results, w));
      }
    }

    void add_convergence_charts(const Results &results, std::vector<Figure> &figures)
    {
      if (results.cycles.size() < 2)
        return;
      Chart chart = make_chart("state unknowns", energy_label("error in Q", results), true);
      chart.x.logarithmic = true;
      chart.series = {series_of(results.cycles, "estimated error", Style::line_and_dots,
                                CycleRecord::state_unknowns, CycleRecord::estimated_error)};
      add(figures, "convergence", "The estimated discretization error on each mesh.", chart);
    }
  } // namespace

  void add_chart_figures(const Results &results, std::vector<Figure> &figures)
  {
    add_sweep_figures(results, figures);
    add_history_charts(results, figures);
    add_far_field_charts(results, figures);
    add_noise_charts(results, figures);
    add_convergence_charts(results, figures);
  }
} // namespace cloak
