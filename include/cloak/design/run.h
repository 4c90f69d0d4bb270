#pragma once

#include <cloak/output/checkpoint.h>
#include <cloak/output/log.h>
#include <cloak/output/tables.h>
#include <cloak/parallel/stop_request.h>

namespace cloak
{
  /// What the steps of one run share: where it is, what it has found, and where that goes.
  struct Run
  {
    Run(const RunSettings &run_settings, const Communicator &all_ranks, const bool prints_log)
      : settings(run_settings), world(all_ranks), directory(run_settings.output_directory),
        log(all_ranks.is_root(), prints_log), stop(all_ranks, run_settings.wall_time)
    {
    }

    void warn(const std::string &warning)
    {
      log("Warning: ", warning);
      results.warnings.push_back(warning);
    }

    void warn(const std::vector<std::string> &warnings)
    {
      for (const std::string &warning : warnings)
        warn(warning);
    }

    /// Warns of a mistake that a user could make with a file. The results are not in doubt.
    void remind(const std::vector<std::string> &warnings)
    {
      warn(warnings);
      results.n_reminders += count(warnings);
    }

    /// Logs the notes and the warnings about the user's files.
    void tell(const Findings &findings)
    {
      for (const std::string &note : findings.notes)
        log(note);
      warn(findings.warnings);
    }

    const RunSettings settings;
    const Communicator world;
    const std::filesystem::path directory;
    Log log;
    StopRequest stop;
    RunPosition position;
    Results results;
    /// Only the first rank has this file.
    std::optional<HistoryFile> history_file;
    /// Unless it is forced, this saves only as often as keeps its cost below a twentieth of the
    /// run's. Collective on all ranks.
    std::function<void(bool force)> save_checkpoint;
    /// With a band, this tries the waves' material between their frequencies. If it fails there,
    /// the model gets more of them and is assembled again, which ends its WaveSet and its
    /// RiskObjective. Returns whether that has happened. Collective on all ranks.
    std::function<bool(WaveSet &solved)> resolve_band = [](WaveSet &) { return false; };
  };
} // namespace cloak
