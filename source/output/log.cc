#include <cloak/base/profile.h>
#include <cloak/output/files.h>
#include <cloak/output/log.h>

#include <unistd.h>

#include <cmath>
#include <iostream>
#include <utility>

namespace cloak
{
  namespace
  {
    bool writes_to_terminal()
    {
      if (isatty(STDOUT_FILENO) == 0)
        return false;
      if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr)
        return true;
      // Open MPI gives each rank a terminal of its own, so it is the launcher's output that counts.
      std::error_code error;
      const std::string target =
        std::filesystem::read_symlink(text("/proc/", getppid(), "/fd/1"), error);
      return target.rfind("/dev/pts/", 0) == 0 || target.rfind("/dev/tty", 0) == 0;
    }
  } // namespace

  Log::Log(const bool is_speaker, const bool prints)
    : speaks(is_speaker), is_printed(is_speaker && prints),
      terminal(is_printed && writes_to_terminal())
  {
  }

  void Log::open(const std::filesystem::path &file_path, const bool append)
  {
    if (!speaks)
      return;
    path = file_path;
    file.open(path, append ? std::ios::app : std::ios::trunc);
    if (!(file << std::exchange(held_back, "") << std::flush))
      fail_to_write(path);
  }

  void Log::write_line(const std::string &line)
  {
    if (!speaks)
      return;
    if (is_printed)
      std::cout << (std::exchange(status_shown, false) ? "\r\033[K" : "") << line << std::endl;
    if (path.empty())
      held_back += line + '\n';
    else if (!(file << line << std::endl))
      fail_to_write(path);
  }

  void Log::show_status(const std::string &status)
  {
    if (!terminal)
      return;
    std::cout << "\r\033[K" << status << std::flush;
    status_shown = true;
  }

  Progress::Progress(Log &run_log, std::string task_name, const bool prints_own_lines)
    : log(run_log), task(std::move(task_name)), quiet(prints_own_lines), start(elapsed_seconds())
  {
  }

  void Progress::update(const double fraction)
  {
    if (first_fraction < 0)
    {
      first_fraction = fraction;
      start = elapsed_seconds();
    }
    const double spent = elapsed_seconds() - start;
    if (spent < 1 || fraction <= first_fraction)
      return;
    const long left = std::lround(spent * (1 - fraction) / (fraction - first_fraction));
    const std::string status =
      text(task, ": ", std::lround(100 * fraction), "% done, about ",
           left < 120 ? text(left, " s") : text((left + 30) / 60, " min"), " left");
    // The lines thin out, so that a long task does not fill the log.
    if (!quiet && !log.has_terminal() && spent >= 1.3 * last_line + 3)
    {
      log(status);
      last_line = spent;
    }
    log.show_status(status);
  }
} // namespace cloak
