#pragma once

#include <cloak/output/archive.h>
#include <cloak/output/results.h>

namespace cloak
{
  /// All that the search carries from one trial to the next. Every group has the same.
  struct SearchProgress
  {
    /// The designs have a row for each of this rank's variables.
    void store(Archive &archive, const Numbering &variables) const;
    /// Returns the progress without the designs. It has no starts if no search was saved.
    static SearchProgress restore(const Archive &archive);
    /// Completes restore(), once the variables are shared out.
    void restore_designs(const Archive &archive, const Numbering &variables);

    bool is_finished() const;

    std::vector<StartRecord> starts;
    /// A column for each start, as its last trial left it. Empty once the search has finished.
    Matrix designs;
  };
} // namespace cloak
