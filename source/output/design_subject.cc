#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/budget_verdict.h>
#include <cloak/output/level_verdict.h>
#include <cloak/output/subject.h>

#include <iomanip>

namespace cloak
{
  namespace
  {
    /// What is absorbed is missing from the wave too, although Q does not count it.
    std::string absorption_line(const Results &results)
    {
      const Vector weights = as_vector(results.waves.weights);
      const double absorbed = total(weights * results.absorption);
      const double taken = absorbed + results.weighted(&WaveMoments::cross_section);
      const double bare = total(weights * (results.bare_absorption + results.bare_cross_section));
      return text("Sound is absorbed, with a cross-section of ", rounded_text(absorbed),
                  ". The extinction, which adds the scattering to that, is ", rounded_text(taken),
                  against_bare(taken, bare), bare > 0 && taken > 0 ? " the bare value." : ".");
    }

    /// Returns the weighted Q of two materials' smooth outlines, if they were solved.
    std::optional<double> drawing_q(const Results &results)
    {
      if (!results.materials || results.materials->q.size() == 0)
        return {};
      return total(as_vector(results.waves.weights) * results.materials->q);
    }

    Table wave_table(const Results &results)
    {
      const bool focuses = results.goal->maximizes();
      Table table{{"wave", "Q", "bare Q", focuses ? "gain, dB" : "reduction, dB", "mean",
                   "variance", "cross-section", "bare"}};
      if (results.absorbs())
        table[0].insert(table[0].end(), {"absorption", "bare"});
      for (int w = 0; w < count(results.design.waves); ++w)
      {
        const WaveMoments &wave = results.design.waves[w];
        table.push_back(
          {wave_name(results, w), number_cell(wave.q, 5), number_cell(results.bare_q[w], 5),
           fixed_cell((focuses ? -1 : 1) * reduction_db(wave.q, results.bare_q[w]), 1),
           number_cell(wave.mean), number_cell(wave.variance), number_cell(wave.cross_section),
           number_cell(results.bare_cross_section[w])});
        if (results.absorbs())
          table.back().insert(table.back().end(), {number_cell(results.absorption[w]),
                                                   number_cell(results.bare_absorption[w])});
      }
      return table;
    }

    void add_design_warnings(const Results &results, const std::string &remedy,
                             std::vector<std::string> &lines)
    {
      const double q = results.weighted(&WaveMoments::q);
      const double bare = results.weighted_bare_q();
      if (results.materials && !results.materials->why_unchecked.empty())
        lines.push_back(
          "The outlines of the two materials were not checked on a mesh of their own. " +
          results.materials->why_unchecked);
      if (!results.settings.run.optimizes)
        return;
      if (const auto drawn_q = drawing_q(results);
          drawn_q && std::abs(*drawn_q - q) > 0.01 * bare + 0.2 * *drawn_q &&
          (*drawn_q > q) == (!results.goal->maximizes()))
        lines.emplace_back("The outlines of materials.dxf do much worse than the cells of "
                           "design.csv. Use a Design/Minimum feature size of three cells or more.");
      if (const double ratio = results.settings.objective.variance_weight *
                               results.weighted(&WaveMoments::variance) /
                               std::abs(results.weighted(&WaveMoments::mean));
          !results.settings.objective.cvar &&
          !results.settings.objective.variance_weight_is_given && ratio > 10)
        lines.push_back(text(
          "The variance weighs ", rounded_text(ratio, 2),
          " times as much as the mean in the objective, so the design hardly improves the mean. "
          "Objective/Variance weight has the unit of 1/Q: try ",
          rounded_text(std::min(results.settings.objective.variance_weight / ratio, 10 / bare), 1),
          "."));
      if (results.status != "interrupted" && !results.goal->maximizes() && bare > 0 &&
          q > 1.1 * bare)
        lines.push_back(
          text("The design does worse than no ", results.goal->device(), ". ", remedy));
    }

    /// Returns words such as "lowers the scattered energy by 25.0 dB".
    std::string change_words(const std::string &quantity, const double value, const double bare)
    {
      const double lowered = reduction_db(value, bare);
      return text(lowered < -0.05 ? "raises " : "lowers ", quantity, " by ",
                  decibel_text(std::abs(lowered)));
    }

    std::string band_line(const Results &results)
    {
      const BandResult &band = results.band.value();
      const Goal &goal = *results.goal;
      return text(
        "Over ", band_name(results), " the ", goal.device(), " ",
        change_words("the " + goal.quantity(""), band.mean.q.with_design, band.mean.q.bare),
        ". That is the mean over ", band.spectrum.size(), " frequencies",
        results.settings.run.optimizes ? " that the optimizer did not see" : "",
        ". The least gain is ", decibel_text(gain_db(band.worst.q, goal)), ", at frequency ",
        frequency_text(results, band.worst.frequency, 5), ".");
    }

    std::string echo_line(const Results &results)
    {
      const double weights = total(as_vector(results.waves.weights));
      const Powers power = results.band ? results.band->mean.q
                                        : Powers{results.weighted(&WaveMoments::q) / weights,
                                                 results.weighted_bare_q() / weights};
      const auto strength = [&](const double square)
      { return fixed_cell(shown_strength(results, std::sqrt(square)), 1); };
      return text("The echo has a ", results.waves.weights.size() > 1 ? "mean " : "",
                  "target strength of ", strength(power.with_design), " ", strength_unit(results),
                  ", against ", strength(power.bare), " without the ", results.goal->device(), ".");
    }

    /// Says what the design gains without errors. Under the noise the mesh need only resolve the
    /// mean, and a far smaller Q may be below its own error.
    std::string exact_line(const Results &results)
    {
      const double q = results.weighted(&WaveMoments::q);
      const double bare = results.weighted_bare_q();
      const double error = results.estimated_error();
      return text("Built exactly, the ", results.goal->device(), " ",
                  change_words("the " + results.goal->quantity(""), q, bare),
                  own_frequencies_words(results), ".",
                  !results.goal->maximizes() && error > q / 2
                    ? text(" The mesh is fine enough to confirm only about ",
                           decibel_text(reduction_db(q + error, bare)), ".")
                    : "");
    }

    /// Says what the random errors leave of the gain, if the run knows.
    std::optional<std::string> mean_line(const Results &results)
    {
      const double mean = results.best_mean(results.settings.objective).value_or(NAN);
      if (!std::isfinite(reduction_db(mean, results.weighted_bare_q())))
        return {};
      return text(
        "Built with its random errors, the ", results.goal->device(), " ",
        change_words("the " + results.goal->quantity(""), mean, results.weighted_bare_q()),
        " on average", own_frequencies_words(results), ". ", origin_of_mean(results));
    }

    std::string energy_line(const Results &results)
    {
      const double bare = results.weighted_bare_q();
      const double q = results.weighted(&WaveMoments::q);
      const int n_waves = count(results.design.waves);
      return text(
        "The ", results.goal->quantity(" Q"),
        results.waves.band
          ? text(", over the design's own ", results.waves.frequencies.size(), " frequencies,")
        : n_waves > 1 ? text(", summed over ", n_waves, " waves,")
                      : "",
        " is ", rounded_text(q), against_bare(q, bare),
        bare > 0 && q > 0 ? " the " : ", beside the ", rounded_text(bare),
        results.obstacle_measure > 0 ? " of the bare obstacle" : " of the empty host",
        results.goal->maximizes() ? text(": a factor of ", rounded_text(q / bare, 3), ".") : ".");
    }

    std::string parts_line(const Results &results)
    {
      const auto &parts = results.parts.value();
      const auto width = [&](const char *what, const double value)
      {
        return std::isfinite(value) ? text(" The narrowest ", what, " is ", rounded_text(value, 3),
                                           results.unit.empty() ? "" : " ", results.unit, " wide.")
                                    : "";
      };
      const bool is_one = parts.parts.size() == 1;
      return text("That is for the ", parts.parts.size(), " ", results.symmetry->part_name(),
                  is_one ? "" : "s", " of parts.csv, on a mesh that follows ",
                  is_one ? "its" : "their", " edges.", width("part", parts.narrowest.part),
                  width("gap", parts.narrowest.gap),
                  parts.n_loose == 0 && !parts.parts.empty() ? " No part floats." : "");
    }

    void add_own_frequencies_warning(const Results &results, std::vector<std::string> &lines)
    {
      const Vector shares = results.waves.band.value().shares(results.waves.frequencies);
      const std::vector<double> &weights = results.waves.source_weights;
      Powers own;
      for (int w = 0; w < count(results.design.waves); ++w)
        own.add(shares[w / count(weights)] * weights[w % count(weights)],
                {results.design.waves[w].q, results.bare_q[w]});
      const double claimed = gain_db(own, *results.goal);
      const double found = gain_db(results.band.value().mean.q, *results.goal);
      // The run does not try to resolve a gain of more than 40 dB.
      if (found < std::min(claimed, 40.) - 3)
        lines.push_back(
          text("The design's ", shares.size(), " frequencies do not stand for its band: they gain ",
               decibel_text(claimed), ", but the band gains ", decibel_text(found),
               ". Trust the band's figure. A narrower Waves/Band needs fewer frequencies."));
    }

    /// Frequencies that lie close together stand for a band. Those far apart are separate tones.
    void add_band_warning(const Results &results, std::vector<std::string> &lines)
    {
      const std::optional<BandGain> band = gain_over_band(results);
      if (!band)
        return;
      const double spacing =
        std::pow(band->highest / band->lowest, 1. / (count(results.waves.frequencies) - 1));
      const bool falls_short =
        results.goal->maximizes()
          ? band->mean_db < band->design_db - 3
          : band->mean_db < band->design_db - 6 && band->mean_db < 2 * band->design_db / 3;
      if (spacing < 1.3 && falls_short)
        lines.push_back(
          text("The sweep contradicts the design's frequencies. At those the gain is ",
               rounded_text(band->design_db, 3), " dB, but between them it falls to ",
               rounded_text(band->least_db, 2), " dB, and the sweep's mean over the band is ",
               rounded_text(band->mean_db, 2),
               " dB. For the whole band, give Waves/Band, or more Waves/Frequencies."));
    }

    class DesignSubject : public Subject
    {
    public:
      explicit DesignSubject(DesignWords design_words) : words(std::move(design_words)) {}

    private:
      std::vector<Case> cases(const Results &results) const override
      {
        return {{"with " + results.goal->device(), true},
                {"without " + results.goal->device(), false}};
      }

      std::string description(const Results &results) const override
      {
        const int n_parts = results.parts ? count(results.parts->parts) : 0;
        const bool is_given = !results.settings.run.optimizes;
        return text(results.parts
                      ? text("A ", is_given ? "given " : "", "design of ", n_parts, " solid ",
                             results.symmetry->part_name(), n_parts == 1 ? "" : "s")
                      : text("A ", is_given ? "given " : "", "layer of ", words.material),
                    " ", results.goal->purpose(results.obstacle_measure > 0), ",");
      }

      std::vector<std::string> headline(const Results &results) const override
      {
        std::vector<std::string> lines = budget_lines(results);
        const bool has_mean = !lines.empty();
        const double q = results.weighted(&WaveMoments::q);
        const double bare = results.weighted_bare_q();
        if (results.band && std::isfinite(gain_db(results.band->mean.q, *results.goal)))
          lines.push_back(band_line(results));
        else if (std::isfinite(reduction_db(q, bare)))
          lines.push_back(exact_line(results));
        if (results.goal->observes_echo())
          lines.push_back(echo_line(results));
        for (const std::string &line : receiver_lines(results))
          lines.push_back(line);
        if (const std::optional<std::string> line = mean_line(results); line && !has_mean)
          lines.push_back(*line);
        if (lines.empty())
          lines.emplace_back("There is no gain in decibels, since Q or its bare value is zero.");
        return lines;
      }

      std::vector<std::string> verdict(const Results &results) const override
      {
        const double bare = results.weighted_bare_q();
        const int n_waves = count(results.design.waves);
        std::vector<std::string> lines{energy_line(results)};
        if (results.parts)
          lines.push_back(parts_line(results));
        if (const auto drawn_q = drawing_q(results))
          lines.push_back(text(
            "That is for the cells of design.csv. The smooth outlines of materials.dxf give ",
            rounded_text(*drawn_q), against_bare(*drawn_q, bare),
            bare > 0 && *drawn_q > 0 ? " the bare value" : "", ", on a mesh that follows them."));
        if (results.settings.objective.uses_noise())
        {
          const double mean = results.weighted(&WaveMoments::mean);
          lines.push_back(text(
            "Under the noise the mean of Q is ", rounded_text(mean), against_bare(mean, bare),
            bare > 0 && mean > 0 ? " the bare value" : "",
            n_waves > 1 ? ", and the sum of the waves' variances is " : ", and its variance is ",
            rounded_text(results.weighted(&WaveMoments::variance)),
            " (approximation: ", results.settings.objective.approximation_name(), ")."));
        }
        if (!results.validation.empty())
        {
          const Estimate mean = results.validated_mean();
          lines.push_back(text("On ", results.settings.validation.samples,
                               " fresh samples the mean is ", rounded_text(mean.value), " ± ",
                               rounded_text(mean.error, 2), against_bare(mean.value, bare),
                               bare > 0 && mean.value > 0 ? " the bare value." : "."));
        }
        if (results.absorbs())
          lines.push_back(absorption_line(results));
        if (const auto band = band_gain(results); band && !results.band)
          lines.push_back(text("From frequency ",
                               frequency_range(results, band->lowest, band->highest),
                               " the sweep's mean gain is ", std::fixed, std::setprecision(1),
                               band->mean_db, " dB, and its least ", band->least_db, " dB."));
        for (const std::string &line : accuracy_lines(results))
          lines.push_back(line);
        return lines;
      }

      std::vector<TitledTable> wave_tables(const Results &results) const override
      {
        std::vector<TitledTable> tables{{"Waves", wave_table(results)}};
        Table bare{{"bare"}};
        for (const Complex &echo : results.far_field.bare_echo)
          bare.push_back({fixed_cell(shown_strength(results, echo), 2)});
        if (results.far_field.harmonics.size() > 0 ||
            (results.goal->observes_echo() && !results.far_field.echo.empty()))
          tables.emplace_back("Echoes", echo_table(results, bare));
        return tables;
      }

      std::vector<std::string> missing_checks(const Results &results) const override
      {
        std::vector<std::string> missing;
        if (results.waves.frequencies.size() > 1 && !band_gain(results) && !results.band)
          missing.emplace_back("frequencies between the design's (Sweep/Frequencies)");
        if (results.validation.empty())
          missing.emplace_back("fresh samples of the error (Validation/Samples)");
        return missing;
      }

      std::vector<std::string> warnings(const Results &results) const override
      {
        std::vector<std::string> lines;
        add_design_warnings(results, words.remedy, lines);
        if (results.band)
          add_own_frequencies_warning(results, lines);
        else
          add_band_warning(results, lines);
        return lines;
      }

      std::optional<BandGain> band_gain(const Results &results) const override
      {
        return gain_over_band(results);
      }
      std::vector<std::string> useful_bands(const Results &results) const override
      {
        return describe_useful_bands(results);
      }

      std::string mesh_advice() const override
      {
        return (words.may_be_optimized ? "The design may be exploiting the mesh. " : "") +
               Subject::mesh_advice();
      }

      std::string sweep_advice() const override
      {
        return "Raise Discretization/Degree or Cells per wavelength.";
      }

      DesignWords words;
    };
  } // namespace

  std::shared_ptr<const Subject> make_design_subject(DesignWords words)
  {
    return std::make_shared<DesignSubject>(std::move(words));
  }
} // namespace cloak
