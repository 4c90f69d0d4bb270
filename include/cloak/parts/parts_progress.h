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

    /// Those of the topology, while it is being decided.
    Vector variables;
    /// After that: the outlines to try next, and the best so far with their J as built.
    Polygons outlines;
    Polygons best;
    double best_value = HUGE_VAL;
    /// The share of the step limit that the next round may use, and the optimizer's damping.
    double trust = 1;
    double damping = 0;
  };
} // namespace cloak
