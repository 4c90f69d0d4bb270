#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/subject.h>

#include <cloak/output/budget_verdict.h>
#include <iomanip>

namespace cloak
{
  namespace
  {
    /// High frequencies get more digits, so that they need no exponent.
    std::string frequency_number(const double frequency, const int digits)
    {
      return rounded_text(frequency, frequency < 1e5 ? digits : 7);
    }

    std::string with_error(const Estimate &estimate)
    {
      return number_cell(estimate.value) + " ± " + number_cell(estimate.error, 2);
    }
    std::size_t width_of(const std::string &cell)
    {
      return std::count_if(cell.begin(), cell.end(),
                           [](const unsigned char c) { return (c & 0xC0U) != 0x80U; });
    }

    /// Returns the table without the columns that have no value in any row.
    Table compacted(Table table)
    {
      for (int j = count(table[0]) - 1; j > 0; --j)
        if (std::all_of(table.begin() + 1, table.end(),
                        [&](const auto &row) { return row[j] == "-"; }))
          for (auto &row : table)
            row.erase(row.begin() + j);
      return table;
    }

    Table validation_table(const Results &results)
    {
      Table table{{"wave", "mean", "with control variate", "variance", "with control variate", "5%",
                   "median", "95%", "CVaR " + number_cell(results.settings.objective.cvar_level)}};
      if (results.settings.validation.threshold)
        table[0].push_back("P(Q > " + number_cell(*results.settings.validation.threshold) + ")");
      for (int w = 0; w < count(results.validation); ++w)
      {
        const SampleStatistics &s = results.validation[w];
        table.push_back({wave_name(results, w), with_error(s.mean), with_error(s.corrected_mean),
                         with_error(s.variance), with_error(s.corrected_variance),
                         number_cell(s.quantiles[1], 3), number_cell(s.quantiles[3], 3),
                         number_cell(s.quantiles[5], 3), number_cell(s.cvar)});
        if (s.exceedance)
          table.back().push_back(with_error(*s.exceedance));
      }
      return table;
    }

    Table expansion_table(const Results &results)
    {
      Table table{{"wave", "quantity", "mean", "plain", "less linear", "less quadratic"}};
      constexpr std::array<const char *, 3> names{"Q", "Q²", "(Q - Q at the mean)²"};
      for (int w = 0; w < count(results.validation); ++w)
        for (int i = 0; i < count(names); ++i)
        {
          const ExpansionErrors &errors = results.validation[w].errors[i];
          table.push_back({wave_name(results, w), names[i], number_cell(errors.mean, 3),
                           number_cell(errors.plain, 3), number_cell(errors.linear, 3),
                           number_cell(errors.quadratic, 3)});
        }
      return table;
    }

    Table cycle_table(const Results &results)
    {
      using C = CycleRecord;
      Table table{{"cycle", "state", "design", "noise", "Q", "mean",
                   results.design.waves.size() > 1 ? "Σ variances" : "variance", "est. error",
                   "order", "target strength", "level", "λ1", "λ2", "iterations", "solves",
                   "seconds", "MB"}};
      // A bare body leaves these columns blank, and so they are dropped.
      const auto of_design = [&](const std::string &cell)
      { return results.subject->is_judged_by_echo() ? "-" : cell; };
      for (const CycleRecord &cycle : results.cycles)
      {
        const auto &v = cycle.values;
        table.push_back(
          {fixed_cell(v[C::cycle], 0), fixed_cell(v[C::state_unknowns], 0),
           of_design(fixed_cell(v[C::design_unknowns], 0)),
           of_design(fixed_cell(v[C::noise_unknowns], 0)), number_cell(v[C::q], 7),
           of_design(number_cell(v[C::mean], 5)), of_design(number_cell(v[C::variance])),
           number_cell(v[C::estimated_error], 2), fixed_cell(v[C::observed_order], 1),
           fixed_cell(shown_strength(results, std::sqrt(cycle.echo_power)), 3),
           fixed_cell(level_db(cycle.at_receivers), 3), number_cell(v[C::first_eigenvalue]),
           number_cell(v[C::first_eigenvalue + 1]), of_design(fixed_cell(v[C::iterations], 0)),
           fixed_cell(v[C::solves], 0), fixed_cell(v[C::seconds], 1),
           fixed_cell(v[C::peak_memory_mb], 0)});
      }
      return table;
    }

    Table error_table(const Results &results)
    {
      Table table{
        {"figure", "least certain for", "value", "at one degree higher", "allowed difference"}};
      for (const std::vector<FigureError> *errors : {&results.errors, &results.sweep_errors})
        for (const FigureError &error : *errors)
          table.push_back({error.figure, error.wave, number_cell(error.value, 5),
                           number_cell(error.richer, 5), number_cell(error.allowed, 2)});
      return table;
    }

    Table start_table(const Results &results)
    {
      Table table{{"start", "J after the first trial", "after the last", "iterations", "result"}};
      for (int s = 0; s < count(results.starts); ++s)
      {
        const StartRecord &start = results.starts[s];
        table.push_back({text(s, ": ", start.description), number_cell(start.first_objective),
                         number_cell(start.objective), text(start.iterations),
                         start.chosen       ? "continued"
                         : start.trials > 0 ? "dropped"
                                            : "not yet tried"});
      }
      return table;
    }

    Table check_table(const Results &results)
    {
      Table table{{"derivative", "value", "central difference", "relative error", "result"}};
      for (const DerivativeCheck &check : results.checks)
        table.push_back({check.name, number_cell(check.exact, 9), number_cell(check.difference, 9),
                         number_cell(check.relative_error, 2),
                         check.passed() ? "passed" : "FAILED"});
      return table;
    }
  } // namespace

  std::string number_cell(const double value, const int digits)
  {
    return std::isfinite(value) ? rounded_text(value, digits) : "-";
  }
  std::string fixed_cell(const double value, const int decimals)
  {
    const bool rounds_to_zero = std::abs(value) < 0.5 * std::pow(10., -decimals);
    return std::isfinite(value)
             ? text(std::fixed, std::setprecision(decimals), rounds_to_zero ? 0 : value)
             : "-";
  }

  std::string source_name(const Results &results, const int wave)
  {
    const Source &source = results.source_of(wave);
    if (source.position)
      return "source at " + point_text(*source.position, results.dimension);
    if (source.direction[2] != 0)
      return "direction " + point_text(source.direction, 3);
    return "angle " + rounded_text(angle_of(source.direction)) + "°";
  }

  std::string frequency_text(const Results &results, const double frequency, const int digits)
  {
    // Only a named medium says that time is in seconds.
    return frequency_number(frequency, digits) +
           (results.settings.medium.name.empty() ? "" : " Hz");
  }

  std::string frequency_range(const Results &results, const double low, const double high,
                              const int digits)
  {
    return frequency_number(low, digits) + " to " + frequency_text(results, high, digits);
  }

  std::string wave_name(const Results &results, const int wave)
  {
    return text("frequency ", frequency_text(results, results.frequency_of(wave)), ", ",
                source_name(results, wave));
  }

  Table echo_table(const Results &results, const Table &columns)
  {
    const FarField &far = results.far_field;
    Table table{{"wave", "target strength, " + strength_unit(results)}};
    for (int w = 0; w < count(far.echo); ++w)
      table.push_back({wave_name(results, w), fixed_cell(shown_strength(results, far.echo[w]), 2)});
    for (int row = 0; row < count(table); ++row)
      table[row].insert(table[row].end(), columns[row].begin(), columns[row].end());
    if (far.harmonics.size() > 0)
      table[0].insert(table[0].end(), {"harmonics", "share of the last"});
    for (int w = 0; w < count(far.harmonics); ++w)
      table[w + 1].insert(table[w + 1].end(),
                          {fixed_cell(far.harmonics[w], 0),
                           far.harmonics[w] > 1 ? number_cell(far.last_harmonic[w], 1) : "-"});
    return table;
  }

  std::string against_bare(const double value, const double bare)
  {
    const double decibels = reduction_db(value, bare);
    if (!std::isfinite(decibels))
      return "";
    return text(", ", fixed_cell(std::abs(decibels), 1), " dB ",
                decibels > -0.05 ? "below" : "above");
  }

  std::string plain_text(const Table &table)
  {
    std::vector<std::size_t> widths(table[0].size());
    for (const auto &row : table)
      for (int j = 0; j < count(row); ++j)
        widths[j] = std::max(widths[j], width_of(row[j]));
    std::string lines;
    for (const auto &row : table)
      for (int j = 0; j < count(row); ++j)
      {
        const std::string padding(widths[j] - width_of(row[j]), ' ');
        lines += j == 0 ? text(lines.empty() ? "  " : "\n  ", row[j], padding)
                        : text("  ", padding, row[j]);
      }
    return lines;
  }

  std::vector<TitledTable> result_tables(const Results &results)
  {
    std::vector<TitledTable> tables = results.subject->wave_tables(results);
    if (!results.validation.empty())
    {
      tables.emplace_back(text("Validation on ", results.settings.validation.samples,
                               " samples, with standard errors"),
                          validation_table(results));
      tables.emplace_back("Variances per sample, and what each expansion leaves of them",
                          expansion_table(results));
    }
    if (is_itemized(results))
      tables.emplace_back("What each source adds to the mean of Q", budget_table(results));
    if (results.settings.asks_for_cycles || results.cycles.size() > 1)
      tables.emplace_back("Convergence", cycle_table(results));
    if (!results.errors.empty())
      tables.emplace_back("Discretization error", error_table(results));
    if (!results.starts.empty())
      tables.emplace_back("The search for a start", start_table(results));
    if (!results.checks.empty())
      tables.emplace_back("Derivative checks", check_table(results));
    for (auto &[title, table] : tables)
      table = compacted(std::move(table));
    return tables;
  }

  Table time_table(const Results &results)
  {
    Table table{{"phase", "seconds", "share"}};
    for (int phase = 0; phase < n_phases; ++phase)
      table.push_back(
        {phase_names[phase], fixed_cell(results.spent.seconds[phase], 2),
         fixed_cell(100 * results.spent.seconds[phase] / results.total_seconds, 0) + "%"});
    table.push_back({"total", fixed_cell(results.total_seconds, 2), "100%"});
    return table;
  }
} // namespace cloak
