#pragma once

#include <cloak/base/errors.h>

#include <filesystem>
#include <fstream>

namespace cloak
{
  /// Writes lines to the terminal and to log.txt. Only one rank, the speaker, writes anything.
  class Log
  {
  public:
    /// Only a speaker writes the file, and it also writes to standard output if `prints` is set.
    Log(bool is_speaker, bool prints);
    Log(const Log &) = delete;
    Log &operator=(const Log &) = delete;

    /// Lines are held back until this call, so that bad input leaves an earlier run's log alone.
    void open(const std::filesystem::path &file_path, bool append);

    template <typename... Parts>
    void operator()(const Parts &...parts)
    {
      write_line(text(parts...));
    }

    /// Adds the message of a failure to the file alone, and never throws.
    void record_failure(const std::string &message) { file << "Error: " << message << std::endl; }

    /// Shows a line that the next one replaces, if there is a terminal.
    void show_status(const std::string &status);
    bool has_terminal() const { return terminal; }

  private:
    void write_line(const std::string &line);

    bool speaks;
    bool is_printed;
    bool terminal;
    bool status_shown = false;
    std::string held_back;
    std::filesystem::path path;
    std::ofstream file;
  };

  /// Shows how far a long task is, and the time left: in place on a terminal, and as plain lines in
  /// a log.
  class Progress
  {
  public:
    /// A task that prints lines of its own needs no others.
    Progress(Log &run_log, std::string task_name, bool prints_own_lines = false);

    void update(double fraction);

  private:
    Log &log;
    std::string task;
    bool quiet;
    double start;
    double first_fraction = -1;
    double last_line = 0;
  };
} // namespace cloak
