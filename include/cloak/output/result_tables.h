// The results as small tables, for the log and the report alike.
#pragma once

#include <cloak/output/results.h>

namespace cloak
{
  /// The first row is the header.
  using Table = std::vector<std::vector<std::string>>;
  using TitledTable = std::pair<std::string, Table>;

  /// These write a cell with so many digits or decimals. What is not finite becomes a dash.
  std::string number_cell(double value, int digits = 4);
  std::string fixed_cell(double value, int decimals);

  /// Returns words such as ", 3.0 dB below", or nothing if either value is zero.
  std::string against_bare(double value, double bare);

  /// Returns the table with aligned columns.
  std::string plain_text(const Table &table);

  /// Returns a frequency with its unit, if that is known.
  std::string frequency_text(const Results &results, double frequency, int digits = 6);
  /// Returns words such as "891 to 1122 Hz".
  std::string frequency_range(const Results &results, double low, double high, int digits = 6);

  /// These name a wave's source, and its frequency too.
  std::string source_name(const Results &results, int wave);
  std::string wave_name(const Results &results, int wave);

  /// Returns each wave's target strength, the given columns, and the harmonics if there are any.
  Table echo_table(const Results &results, const Table &columns);

  /// Returns all tables that the run has content for.
  std::vector<TitledTable> result_tables(const Results &results);
  Table time_table(const Results &results);
} // namespace cloak
