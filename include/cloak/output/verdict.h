#pragma once

#include <cloak/input/parameters.h>
#include <cloak/output/results.h>

// The results in words and small tables, for the log and the report alike.
namespace cloak
{
  /// The first row is the header.
  using Table = std::vector<std::vector<std::string>>;

  /// With aligned columns.
  std::string plain_text(const Table &table);

  std::string wave_name(const Results &results, int wave);

  /// What the design achieves, a sentence each.
  std::vector<std::string> verdict(const Results &results, const Parameters &parameters);

  /// Reasons to doubt it.
  std::vector<std::string> doubts(const Results &results, const Parameters &parameters);

  /// The tables that the run has content for, with their titles.
  std::vector<std::pair<std::string, Table>> result_tables(const Results &results,
                                                           const Parameters &parameters);

  Table time_table(const Results &results);

  constexpr double useful_gain_db = 10;

  /// The stretches of the sweep over which the cloak gains at least that, through each of the
  /// design's waves.
  std::vector<std::string> useful_bands(const Results &results);
} // namespace cloak
