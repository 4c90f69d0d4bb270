#pragma once

#include <cloak/output/archive.h>
#include <cloak/output/results.h>

namespace cloak
{
  /// The rows that a sweep has solved, in a file of its own. They are kept with what identifies the
  /// sweep and its design, so that a restart takes up no rows of another.
  class SweepProgress
  {
  public:
    SweepProgress(std::filesystem::path file, const Results &results,
                  const SweepSettings &settings);

    /// Returns the saved rows of this sweep, or none. `is_same_problem` judges their settings.
    std::vector<SweepPoint> load(const std::function<bool(const Archive &)> &is_same_problem) const;

    /// Writes the rows into the file, with an archive that already holds the run's settings.
    void save(Archive archive, const std::vector<SweepPoint> &rows) const;

  private:
    std::filesystem::path path;
    std::vector<double> waves;
    std::vector<double> design;
    std::vector<double> receivers;
  };
} // namespace cloak
