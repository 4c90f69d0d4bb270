#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/budget_verdict.h>
#include <cloak/output/level_verdict.h>

namespace cloak
{
  namespace
  {
    bool is_tolerance(const BudgetRow &row)
    {
      return row.source != "nominal" && row.source != "wall loss" && row.source != "interaction";
    }

    /// Each row goes with the square of its tolerance.
    double gain_of_halving(const Results &results, const BudgetRow &row)
    {
      const double mean = total_of(results.budget);
      return results.goal->sign() * reduction_db(mean - 0.75 * row.increase, mean);
    }

    std::string advice_line(const Results &results)
    {
      const BudgetRow *best = nullptr;
      for (const BudgetRow &row : results.budget)
        if (is_tolerance(row) &&
            (best == nullptr || results.goal->sign() * (row.increase - best->increase) > 0))
          best = &row;
      if (const double gain = best == nullptr ? 0 : gain_of_halving(results, *best); gain >= 0.05)
        return text("Halving the tolerance of the ", best->source, " would gain the most: about ",
                    fixed_cell(gain, 1), " dB.");
      return "No tolerance is worth halving.";
    }
  } // namespace

  bool is_itemized(const Results &results)
  {
    return !results.budget.empty() &&
           (results.has_bench_errors || results.settings.medium.has_loss());
  }

  Budget costly_rows(const Results &results)
  {
    Budget rows;
    std::copy_if(results.budget.begin(), results.budget.end(), std::back_inserter(rows),
                 [](const BudgetRow &row) { return row.increase != 0; });
    return rows;
  }

  Table budget_table(const Results &results)
  {
    Table table{{"source", "adds", "share", "halving it gains, dB"}};
    const double mean = total_of(results.budget);
    for (const BudgetRow &row : costly_rows(results))
      table.push_back({row.source, number_cell(row.increase, 3),
                       fixed_cell(100 * row.increase / mean, 0) + "%",
                       fixed_cell(is_tolerance(row) ? gain_of_halving(results, row) : NAN, 1)});
    return table;
  }

  std::string origin_of_mean(const Results &results)
  {
    return results.validation.empty() ? "That is a prediction." : "That is from fresh samples.";
  }

  std::vector<std::string> budget_lines(const Results &results)
  {
    const Budget rows = costly_rows(results);
    if (!is_itemized(results) || std::none_of(rows.begin(), rows.end(), is_tolerance))
      return {};
    const double mean = total_of(results.budget);
    const double bare = results.weighted_bare_q();
    return {text("Under all errors together, the mean of the ", results.goal->quantity(" Q"),
                 own_frequencies_words(results), " is ", rounded_text(mean),
                 against_bare(mean, bare), bare > 0 && mean > 0 ? " the bare value." : ".", " ",
                 origin_of_mean(results), " ", advice_line(results))};
  }
} // namespace cloak
