#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/verdict.h>

#include <iomanip>

namespace cloak
{
  namespace
  {
    std::string number(const double value, const int digits = 4)
    {
      return std::isfinite(value) ? rounded_text(value, digits) : "-";
    }
    std::string with_error(const Estimate &estimate)
    {
      return number(estimate.value) + " ± " + number(estimate.error, 2);
    }
    std::string fixed(const double value, const int decimals)
    {
      return std::isfinite(value) ? text(std::fixed, std::setprecision(decimals), value) : "-";
    }

    std::size_t width_of(const std::string &cell)
    {
      return std::count_if(cell.begin(), cell.end(),
                           [](const unsigned char c) { return (c & 0xC0U) != 0x80U; });
    }

    /// Without the columns that have no value in any row.
    Table compacted(Table table)
    {
      for (int j = count(table[0]) - 1; j > 0; --j)
        if (std::all_of(table.begin() + 1, table.end(),
                        [&](const auto &row) { return row[j] == "-"; }))
          for (auto &row : table)
            row.erase(row.begin() + j);
      return table;
    }

    Table echo_table(const Results &results)
    {
      Table table{{"wave", "target strength, " + strength_unit(results)}};
      table[0].push_back(results.is_bare ? "cross-section" : "bare");
      if (results.is_bare && results.absorbs())
        table[0].emplace_back("absorption");
      if (results.is_axial)
        table[0].insert(table[0].end(), {"harmonics", "share of the last"});
      const FarField &far = results.far_field;
      for (int w = 0; w < count(far.echo); ++w)
      {
        table.push_back({wave_name(results, w), fixed(shown_strength(results, far.echo[w]), 2),
                         results.is_bare ? number(results.bare_cross_section[w], 5)
                                         : fixed(shown_strength(results, far.bare_echo[w]), 2)});
        if (results.is_bare && results.absorbs())
          table.back().push_back(number(results.absorption[w]));
        if (results.is_axial)
          table.back().insert(table.back().end(),
                              {fixed(far.harmonics[w], 0),
                               far.harmonics[w] > 1 ? number(far.last_harmonic[w], 1) : "-"});
      }
      return table;
    }

    Table wave_table(const Results &results)
    {
      const bool focuses = results.goal == GoalKind::focus;
      Table table{{"wave", "Q", "bare Q", focuses ? "gain, dB" : "reduction, dB", "mean",
                   "variance", "cross-section", "bare"}};
      if (results.absorbs())
        table[0].insert(table[0].end(), {"absorption", "bare"});
      for (int w = 0; w < count(results.design.waves); ++w)
      {
        const WaveMoments &wave = results.design.waves[w];
        table.push_back({wave_name(results, w), number(wave.q, 5), number(results.bare_q[w], 5),
                         fixed((focuses ? -1 : 1) * reduction_db(wave.q, results.bare_q[w]), 1),
                         number(wave.mean), number(wave.variance), number(wave.cross_section),
                         number(results.bare_cross_section[w])});
        if (results.absorbs())
          table.back().insert(table.back().end(),
                              {number(results.absorption[w]), number(results.bare_absorption[w])});
      }
      return table;
    }

    Table validation_table(const Results &results, const Parameters &parameters)
    {
      Table table{{"wave", "mean", "with control variate", "variance", "with control variate", "5%",
                   "median", "95%", "CVaR " + number(parameters.objective.cvar_level)}};
      if (parameters.validation.threshold)
        table[0].push_back("P(Q > " + number(*parameters.validation.threshold) + ")");
      for (int w = 0; w < count(results.validation); ++w)
      {
        const SampleStatistics &s = results.validation[w];
        table.push_back({wave_name(results, w), with_error(s.mean), with_error(s.corrected_mean),
                         with_error(s.variance), with_error(s.corrected_variance),
                         number(s.quantiles[1], 3), number(s.quantiles[3], 3),
                         number(s.quantiles[5], 3), number(s.cvar)});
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
          table.push_back({wave_name(results, w), names[i], number(errors.mean, 3),
                           number(errors.plain, 3), number(errors.linear, 3),
                           number(errors.quadratic, 3)});
        }
      return table;
    }

    Table cycle_table(const Results &results)
    {
      using C = CycleRecord;
      Table table{{"cycle", "state", "design", "noise", "Q", "mean",
                   results.design.waves.size() > 1 ? "Σ variances" : "variance", "est. error",
                   "order", "λ1", "λ2", "iterations", "solves", "seconds", "MB"}};
      for (const CycleRecord &cycle : results.cycles)
      {
        const auto &v = cycle.values;
        table.push_back({fixed(v[C::cycle], 0), fixed(v[C::state_unknowns], 0),
                         fixed(v[C::design_unknowns], 0), fixed(v[C::noise_unknowns], 0),
                         number(v[C::q], 7), number(v[C::mean], 5), number(v[C::variance]),
                         number(v[C::estimated_error], 2), fixed(v[C::observed_order], 1),
                         number(v[C::first_eigenvalue]), number(v[C::first_eigenvalue + 1]),
                         fixed(v[C::iterations], 0), fixed(v[C::solves], 0),
                         fixed(v[C::seconds], 1), fixed(v[C::peak_memory_mb], 0)});
      }
      return table;
    }

    Table error_table(const Results &results)
    {
      Table table{
        {"figure", "least certain for", "value", "at one degree higher", "allowed difference"}};
      for (const std::vector<FigureError> *errors : {&results.errors, &results.sweep_errors})
        for (const FigureError &error : *errors)
          table.push_back({error.figure, error.wave, number(error.value, 5),
                           number(error.richer, 5), number(error.allowed, 2)});
      return table;
    }

    Table start_table(const Results &results)
    {
      Table table{{"start", "J after the first trial", "after the last", "iterations", "result"}};
      for (int s = 0; s < count(results.starts); ++s)
      {
        const StartRecord &start = results.starts[s];
        table.push_back({text(s, ": ", start.description), number(start.first_objective),
                         number(start.objective), text(start.iterations),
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
        table.push_back({check.name, number(check.exact, 9), number(check.difference, 9),
                         number(check.relative_error, 2), check.passed() ? "passed" : "FAILED"});
      return table;
    }
  } // namespace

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

  std::vector<std::pair<std::string, Table>> result_tables(const Results &results,
                                                           const Parameters &parameters)
  {
    std::vector<std::pair<std::string, Table>> tables;
    if (!results.is_bare)
      tables.emplace_back("Waves", wave_table(results));
    if (results.is_bare || (results.is_axial && !results.far_field.echo.empty()))
      tables.emplace_back("Echoes", echo_table(results));
    if (!results.validation.empty())
    {
      tables.emplace_back(
        text("Validation on ", parameters.validation.samples, " samples, with standard errors"),
        validation_table(results, parameters));
      tables.emplace_back("Variances per sample, and what each expansion leaves of them",
                          expansion_table(results));
    }
    if (parameters.adaptivity.cycles > 0 || results.cycles.size() > 1 ||
        parameters.task == Task::refinement_study)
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
      table.push_back({phase_names[phase], fixed(results.spent.seconds[phase], 2),
                       fixed(100 * results.spent.seconds[phase] / results.total_seconds, 0) + "%"});
    table.push_back({"total", fixed(results.total_seconds, 2), "100%"});
    return table;
  }
} // namespace cloak
