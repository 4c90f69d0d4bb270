#pragma once

#include <cloak/base/point.h>
#include <cloak/formats/findings.h>

namespace cloak
{
  constexpr int most_receivers = 10000;

  struct ReceiverRow
  {
    Point position;
    /// The name may be blank.
    std::string name;
    double weight;
    /// The file and its line.
    std::string place;
  };

  /// Reads a table with the columns x and y, and perhaps z, name and weight. Lengths are converted
  /// to `unit` if the table states its own.
  std::vector<ReceiverRow> read_receiver_table(const std::string &path, int space_dimension,
                                               int mesh_dimension, const LengthUnit &unit,
                                               Findings &findings);
} // namespace cloak
