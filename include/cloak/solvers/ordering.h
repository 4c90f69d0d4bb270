#pragma once

#include <cloak/parallel/communicator.h>

namespace cloak
{
  /// METIS's place for each unknown in the order of elimination, on the group's root. The ranks
  /// give the entries of one triangle. All numbers count from 1.
  std::vector<int> nested_dissection(int n_unknowns, const std::vector<int> &rows,
                                     const std::vector<int> &columns, const Communicator &group);
} // namespace cloak
