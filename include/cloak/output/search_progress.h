#pragma once

#include <cloak/output/archive.h>
#include <cloak/output/results.h>

namespace cloak
{
  /// All that the search carries from one trial to the next. Every group has the same.
  struct SearchProgress
  {
    /// The designs' rows are distributed over `holders`. Collective on those.
    void store(Archive &archive, const Communicator &holders) const;
    /// Returns the progress with all rows of the designs. It has no starts if no search was saved.
    static SearchProgress restore(const Archive &archive);

    bool is_finished() const;

    std::vector<StartRecord> starts;
    /// A column for each start, as its last trial left it. Empty once the search has finished.
    Matrix designs;
  };
} // namespace cloak
