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

  /// A cloak, a lens or a shield.
  inline std::string device_name(const Results &results)
  {
    return std::array{"cloak", "lens", "shield"}.at(static_cast<int>(results.goal));
  }

  /// The weighted Q of two materials' smooth outlines, if they were solved.
  std::optional<double> drawing_q(const Results &results);

  /// Of all waves and the sweep, or 0 if none has more than one.
  double largest_last_harmonic(const Results &results);

  /// What the design achieves, a sentence each.
  std::vector<std::string> verdict(const Results &results, const Parameters &parameters);

  /// The tables that the run has content for, with their titles.
  std::vector<std::pair<std::string, Table>> result_tables(const Results &results,
                                                           const Parameters &parameters);

  Table time_table(const Results &results);
} // namespace cloak
