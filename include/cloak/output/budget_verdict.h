// What the log and the report say of the budget of errors.
#pragma once

#include <cloak/output/result_tables.h>

namespace cloak
{
  /// Returns whether the budget has more to say than Q and its mean do.
  bool is_itemized(const Results &results);

  /// Returns the rows that are not zero.
  Budget costly_rows(const Results &results);
  Table budget_table(const Results &results);

  /// Returns a sentence that says whether Results::best_mean() is sampled or predicted.
  std::string origin_of_mean(const Results &results);

  /// Returns the mean under all errors, and the tolerance that is most worth halving.
  std::vector<std::string> budget_lines(const Results &results);
} // namespace cloak
