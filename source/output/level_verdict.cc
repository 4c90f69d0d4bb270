#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/output/band_result.h>
#include <cloak/output/level_verdict.h>
#include <cloak/output/subject.h>

namespace cloak
{
  namespace
  {
    /// Says what the receivers' levels are a mean of.
    std::string averaged_over(const Results &results)
    {
      return results.band ? " over the band"
             : results.waves.weights.size() > 1
               ? text(" over the ", results.waves.weights.size(), " waves")
               : "";
    }
  } // namespace

  std::string decibel_text(const double decibels)
  {
    return std::isfinite(decibels) ? fixed_cell(decibels, 1) + " dB"
           : std::isnan(decibels)  ? "unknown"
           : decibels < 0          ? "-∞ dB"
                                   : "∞ dB";
  }

  std::string band_name(const Results &results)
  {
    const Band &band = results.waves.band.value();
    return "the band from " + frequency_range(results, band.low, band.high, 5);
  }

  std::string own_frequencies_words(const Results &results)
  {
    return results.waves.band ? " at the design's own frequencies" : "";
  }

  std::vector<std::string> receiver_lines(const Results &results)
  {
    const std::vector<Powers> powers = powers_by_receiver(results);
    if (powers.empty())
      return {};
    const Powers mean = mean_over_receivers(powers, *results.receivers);
    std::string levels;
    for (const Subject::Case &shown : results.subject->cases(results))
      levels += text(decibel_text(level_db(shown.has_design ? mean.with_design : mean.bare)), " (",
                     shown.label, "), ");
    const double loss = insertion_loss_db(mean);
    return {
      text(powers.size() == 1 ? "At the receiver" : text("At the ", powers.size(), " receivers"),
           powers.size() == 1 && averaged_over(results).empty() ? " the level" : " the mean level",
           averaged_over(results), " is ", levels, "against ", decibel_text(level_db(mean.free)),
           " in the free field: an insertion ", loss < -0.05 ? "gain" : "loss", " of ",
           decibel_text(std::abs(loss)), ".")};
  }

  std::vector<TitledTable> receiver_tables(const Results &results)
  {
    const std::vector<Powers> powers = powers_by_receiver(results);
    if (powers.empty())
      return {};
    const Receivers &receivers = *results.receivers;
    const ReceiverValues &values = results.at_receivers;
    const std::vector<Subject::Case> cases = results.subject->cases(results);
    // The quantiles of several waves do not give those of their mean.
    const bool has_spread = values.low_levels.columns() == 1;
    Table table{{"receiver", "place"}};
    for (const Subject::Case &shown : cases)
      table[0].push_back(shown.label);
    table[0].insert(table[0].end(), {"free field", "insertion loss"});
    if (has_spread)
      table[0].insert(table[0].end(), {"5% of samples below", "95% below"});

    constexpr int most_rows = 100;
    for (int i = 0; i < std::min(receivers.size(), most_rows); ++i)
    {
      std::vector<std::string> &row = table.emplace_back();
      row = {receivers.names[i], point_text(receivers.positions[i], results.dimension)};
      for (const Subject::Case &shown : cases)
        row.push_back(
          fixed_cell(level_db(shown.has_design ? powers[i].with_design : powers[i].bare), 1));
      row.insert(row.end(), {fixed_cell(level_db(powers[i].free), 1),
                             fixed_cell(insertion_loss_db(powers[i]), 1)});
      if (has_spread)
        row.insert(row.end(), {fixed_cell(values.low_levels(i, 0), 1),
                               fixed_cell(values.high_levels(i, 0), 1)});
    }
    return {{text(averaged_over(results).empty() ? "Levels" : "Mean levels", averaged_over(results),
                  " at the ", receivers.size() > most_rows ? text("first ", most_rows, " ") : "",
                  "receivers, in dB"),
             table}};
  }

  std::vector<std::string> level_warnings(const Results &results)
  {
    std::vector<std::string> lines;
    if (results.band && results.band->uncertainty_db > BandResult::allowed_uncertainty_db)
      lines.push_back(text("The band has resonances that its ", results.band->spectrum.size(),
                           " frequencies do not resolve: half of them give a mean that differs by ",
                           decibel_text(results.band->uncertainty_db),
                           ". Take a narrower Waves/Band, or give the materials their losses."));
    const std::vector<Powers> powers = powers_by_receiver(results);
    const auto is_covered = [](const Powers &squares) { return std::isnan(squares.with_design); };
    if (const auto first = std::find_if(powers.begin(), powers.end(), is_covered);
        first != powers.end())
    {
      const auto others = std::count_if(first + 1, powers.end(), is_covered);
      lines.push_back(text(results.receivers->describe(static_cast<int>(first - powers.begin())),
                           " lies inside a part of the design",
                           others > 0 ? text(", as do ", others, " more") : "",
                           ". Such a receiver has no level, and is left out of the means."));
    }
    return lines;
  }
} // namespace cloak
