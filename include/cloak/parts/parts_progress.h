#pragma once

#include <cloak/formats/outline_file.h>
#include <cloak/output/archive.h>

namespace cloak
{
  /// All that an optimization of solid parts carries from one stage or round to the next. Every
  /// rank has the same.
  struct PartsProgress
  {
    void store(Archive &archive) const;
    static PartsProgress restore(const Archive &archive);

    /// The variables of the TopologyMap, while the topology is being decided.
    Vector variables;
    /// The outlines to try in the next round, and the best so far with their J as built.
    Polygons outlines;
    Polygons best;
    double best_value = HUGE_VAL;
    /// The share of the step limit that the next round may use, and the optimizer's damping.
    double trust = 1;
    double damping = 0;
  };
} // namespace cloak
