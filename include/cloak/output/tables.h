#pragma once

#include <cloak/output/results.h>

#include <filesystem>
#include <fstream>

// The CSV files. Numbers have all their digits, and one that was not computed is left empty.
namespace cloak
{
  /// Writes design.csv. The lattice and the vectors hold this rank's cloak cells. Collective on the
  /// group, whose root writes.
  void write_design(const std::filesystem::path &path, const Discretization &space,
                    const CellLattice &cloak, const Vector &tau, const Vector &sound_speeds,
                    const std::optional<Vector> &densities);
  /// Writes gradient.csv in the same way.
  void write_gradient(const std::filesystem::path &path, const Discretization &space,
                      const Vector &gradient);

  void write_starts(const std::filesystem::path &path, const std::vector<StartRecord> &starts);
  void write_cycles(const std::filesystem::path &path, const std::vector<CycleRecord> &cycles);
  void write_sweep(const std::filesystem::path &path, const std::vector<SweepPoint> &points,
                   const Goal &goal);
  void write_far_field(const std::filesystem::path &path, const Results &results);
  void write_samples(const std::filesystem::path &path, const std::vector<SampleStatistics> &waves);
  void write_receivers(const std::filesystem::path &path, const Results &results);
  void write_band(const std::filesystem::path &path, const Results &results);
  void write_budget(const std::filesystem::path &path, const Budget &budget);

  /// Writes history.csv, and flushes it after each row.
  class HistoryFile
  {
  public:
    HistoryFile(std::filesystem::path file_path, const std::vector<HistoryRow> &earlier_rows);
    void append(const HistoryRow &row);

  private:
    std::filesystem::path path;
    std::ofstream file;
  };
} // namespace cloak
