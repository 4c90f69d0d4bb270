// What a run says in decibels: of its band, and of its receivers.
#pragma once

#include <cloak/output/result_tables.h>

namespace cloak
{
  /// Returns a level or a gain with one decimal and its unit.
  std::string decibel_text(double decibels);

  /// Returns words such as "the band from 891 to 1122". The run must have one.
  std::string band_name(const Results &results);
  /// With a band, some figures are known only at the few frequencies that the optimizer saw. This
  /// returns the words that say so. Without a band it returns nothing.
  std::string own_frequencies_words(const Results &results);

  /// Returns the sentences on the level at the receivers, if there are any.
  std::vector<std::string> receiver_lines(const Results &results);

  /// Returns the table of the receivers' levels, if there are any.
  std::vector<TitledTable> receiver_tables(const Results &results);

  /// Returns a warning if the band's mean is not resolved, or if a part covers a receiver.
  std::vector<std::string> level_warnings(const Results &results);
} // namespace cloak
