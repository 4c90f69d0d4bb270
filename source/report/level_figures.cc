#include <cloak/base/numbers.h>
#include <cloak/output/band_result.h>
#include <cloak/output/level_verdict.h>
#include <cloak/output/subject.h>
#include <cloak/report/chart.h>
#include <cloak/report/figures.h>
#include <numeric>

namespace cloak
{
  namespace
  {
    /// Sets the cases side by side, and the free field if it has a level.
    Chart level_chart(const Results &results, const std::string &x_label,
                      const std::string &y_label, const std::vector<double> &x,
                      const std::vector<Powers> &powers, const Series::Style style,
                      const double shift_db = 0)
    {
      Chart chart = make_chart(x_label, y_label, false);
      const auto add = [&](const std::string &name, const Series::Style look, double Powers::*scene)
      {
        Series series{name, look, x, {}};
        for (const Powers &power : powers)
          series.y.push_back(level_db(power.*scene) + shift_db);
        if (std::any_of(series.y.begin(), series.y.end(),
                        [](const double y) { return std::isfinite(y); }))
          chart.series.push_back(std::move(series));
      };
      for (const Subject::Case &shown : results.subject->cases(results))
        add(shown.label, style, shown.has_design ? &Powers::with_design : &Powers::bare);
      add("free field", style == Series::Style::line ? Series::Style::dashed : Series::Style::rings,
          &Powers::free);
      return chart;
    }

    void add_band_figures(const Results &results, std::vector<Figure> &figures)
    {
      const BandResult &band = results.band.value();
      const Goal &goal = *results.goal;
      std::vector<double> frequencies;
      for (const SpectrumLine &line : band.spectrum)
        frequencies.push_back(line.frequency);
      const auto add_spectrum = [&](const std::string &name, const std::string &what,
                                    const std::string &label, Powers SpectrumLine::*member,
                                    const double shift_db)
      {
        std::vector<Powers> powers;
        for (const SpectrumLine &line : band.spectrum)
          powers.push_back(line.*member);
        const std::string caption = text("The ", what, " over ", band_name(results), ".");
        figures.push_back({name, caption,
                           level_chart(results, "frequency", label, frequencies, powers,
                                       Series::Style::line, shift_db)
                             .draw(caption)});
      };
      const double to_shown_strength = shown_strength(results, 1);
      const bool is_body = results.subject->is_judged_by_echo();
      if (is_body || goal.observes_echo())
        add_spectrum("spectrum", "echo", strength_label(results),
                     is_body ? &SpectrumLine::echo : &SpectrumLine::q, to_shown_strength);
      else if (!goal.observes_receivers())
        add_spectrum("spectrum", goal.quantity(" Q"), "10 log₁₀ Q [dB]", &SpectrumLine::q, 0);
      if (!results.receivers->empty())
        add_spectrum("receiver-spectrum", "mean level at the receivers", "level [dB]",
                     &SpectrumLine::at_receivers, 0);
      const double mean = gain_db(band.mean.q, goal);
      if (is_body || !std::isfinite(mean))
        return;

      Chart gains = make_chart("frequency", "gain [dB]", false);
      gains.series = {
        {"gain", Series::Style::line, frequencies, {}},
        {"of the band's mean",
         Series::Style::dashed,
         {frequencies.front(), frequencies.back()},
         {mean, mean}},
        {"the design's frequencies", Series::Style::dots, results.waves.frequencies, {}}};
      for (const SpectrumLine &line : band.spectrum)
        gains.series[0].y.push_back(gain_db(line.q, goal));
      const std::vector<double> &weights = results.waves.source_weights;
      std::vector<Powers> own(results.waves.frequencies.size());
      for (int w = 0; w < count(results.design.waves); ++w)
        own[w / count(weights)].add(weights[w % count(weights)],
                                    {results.design.waves[w].q, results.bare_q[w]});
      for (const Powers &q : own)
        gains.series[2].y.push_back(gain_db(q, goal));
      const std::string caption = text("The ", goal.device(), "'s gain over the band.");
      figures.push_back({"band-gain", caption, gains.draw(caption)});
    }

    void add_receiver_figure(const Results &results, std::vector<Figure> &figures)
    {
      const std::vector<Powers> powers = powers_by_receiver(results);
      if (powers.size() < 2)
        return;
      std::vector<double> numbers(powers.size());
      std::iota(numbers.begin(), numbers.end(), 0.);
      Chart chart = level_chart(results, "receiver, counted from 0", "level [dB]", numbers, powers,
                                powers.size() > 100 ? Series::Style::line : Series::Style::dots);
      if (const ReceiverValues &values = results.at_receivers; values.low_levels.columns() == 1)
        for (const auto &[name, levels] : {std::pair("5% of samples below", &values.low_levels),
                                           {"95% below", &values.high_levels}})
          chart.series.push_back({name, Series::Style::dashed, numbers, as_list(column(*levels))});
      const std::string caption = text("The level at each receiver",
                                       results.band                       ? ", over the band"
                                       : results.waves.weights.size() > 1 ? ", over all waves"
                                                                          : "",
                                       ". 0 dB is the incident amplitude.");
      figures.push_back({"receivers", caption, chart.draw(caption)});
    }

    /// Shows where the receivers lie, if the maps do not.
    void add_plan(const Results &results, const Frame &frame, std::vector<Figure> &figures)
    {
      const std::vector<Point> receivers = marks_of(results).receivers;
      const Box &box = frame.box;
      const int axis = frame.axis;
      if (std::all_of(receivers.begin(), receivers.end(),
                      [&](const Point &x)
                      {
                        return x[0] >= box.lower[0] && x[0] <= box.upper[0] &&
                               x[axis] >= box.lower[axis] && x[axis] <= box.upper[axis];
                      }))
        return;
      Chart chart = make_chart(with_unit("x", results.unit),
                               with_unit(axis == 1 ? "y" : "z", results.unit), false);
      chart.series = {
        {"the maps",
         Series::Style::line,
         {box.lower[0], box.upper[0], box.upper[0], box.lower[0], box.lower[0]},
         {box.lower[axis], box.lower[axis], box.upper[axis], box.upper[axis], box.lower[axis]}},
        {"receivers", Series::Style::dots, {}, {}}};
      const auto add = [&](const Point &x)
      {
        chart.series.back().x.push_back(x[0]);
        chart.series.back().y.push_back(x[axis]);
      };
      std::for_each(receivers.begin(), receivers.end(), add);
      if (results.source_of(0).position)
        chart.series.push_back({"sources", Series::Style::rings, {}, {}});
      for (const Source &source : results.waves.sources)
        if (source.position)
          add(*source.position);
      const std::string caption = text("Where the receivers lie", plane_words(results, frame),
                                       ". The two axes have different scales.");
      figures.push_back(
        {"receiver-places" + plane_suffix(results, frame), caption, chart.draw(caption)});
    }

    /// Returns a scale in steps of 5 dB, which leaves out only the deepest nulls and a source's
    /// peak.
    ColourScale level_scale(const std::vector<Panel> &panels)
    {
      std::vector<double> levels{0};
      for (const Panel &panel : panels)
        std::copy_if(std::begin(panel.values), std::end(panel.values), std::back_inserter(levels),
                     [](const double level) { return !std::isnan(level); });
      const auto rounded_quantile = [&](const double share, const double offset)
      {
        const auto place = levels.begin() + static_cast<int>(share * count(levels));
        std::nth_element(levels.begin(), place, levels.end());
        return 5 * std::floor(*place / 5 + offset);
      };
      const double highest = rounded_quantile(0.998, 0.9);
      return {ColourScale::Kind::sequential, "level [dB]",
              std::clamp(rounded_quantile(0.02, 0), highest - 60, highest - 10), highest};
    }

    /// Draws a map for each case, of the mean square of some waves. The key is a wave's number, and
    /// the value its share.
    void add_level_maps(const Results &results, const FieldPictures &plane,
                        const std::map<int, double> &shares, const std::string &words,
                        std::vector<Figure> &figures)
    {
      const std::vector<Subject::Case> cases = results.subject->cases(results);
      std::vector<Panel> panels;
      for (const Subject::Case &shown : cases)
      {
        const MultiVector &scattered = shown.has_design ? plane.scattered : plane.bare_scattered;
        Vector squares(1e-30, plane.frame.size());
        for (const auto &[w, share] : shares)
          squares += share * column((scattered.col(w) + plane.incident.col(w)).cwiseAbs2());
        panels.push_back({shown.label, squares.apply(level_db)});
      }
      const ColourScale scale = level_scale(panels);
      for (int c = 0; c < count(cases); ++c)
      {
        const std::string caption =
          text("The level ", words, plane_words(results, plane.frame), ", ", cases[c].label, ".",
               results.receivers->empty()
                 ? ""
                 : " Diamonds are receivers, and arrows point to those beyond the map.");
        figures.push_back({text(cases[c].has_design ? "level-" : "bare-level-",
                                shares.begin()->first, plane_suffix(results, plane.frame)),
                           caption,
                           draw_heat_maps(caption, results.unit, plane.frame, {panels[c]},
                                          plane.in_cloak, scale, marks_of(results))});
      }
    }
  } // namespace

  std::vector<Figure> draw_level_figures(const Results &results, const Pictures &pictures)
  {
    std::vector<Figure> figures;
    if (results.band)
      add_band_figures(results, figures);

    constexpr int most_maps = 4;
    const WaveSettings &waves = results.waves;
    const int n_sources = count(waves.sources);
    for (const FieldPictures &plane : pictures.fields)
      if (waves.band && plane.scattered.columns() == count(waves.weights))
        for (int source = 0; source < std::min(n_sources, most_maps); ++source)
        {
          std::map<int, double> shares;
          for (const double share : waves.band->shares(waves.frequencies))
            shares.emplace(count(shares) * n_sources + source, share);
          add_level_maps(results, plane, shares,
                         "over the design's frequencies, " + source_name(results, source), figures);
        }
      else
        for (int w = 0; w < std::min(plane.scattered.columns(), most_maps); ++w)
          add_level_maps(results, plane, {{w, 1}}, "for " + wave_name(results, w), figures);

    add_receiver_figure(results, figures);
    for (const FieldPictures &plane : pictures.fields)
      add_plan(results, plane.frame, figures);
    return figures;
  }
} // namespace cloak
