#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/output/files.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <fstream>

namespace cloak
{
  namespace fs = std::filesystem;

  namespace
  {
    [[noreturn]] void refuse_directory(const fs::path &directory, const std::string &reason)
    {
      throw InputError(text("Cannot write to the output directory '", directory.string(),
                            "': ", reason, ". Choose another with --output."));
    }

    bool reaches_disk(const fs::path &path)
    {
      const int descriptor = open(path.c_str(), O_WRONLY | O_CLOEXEC);
      const bool synced = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
      if (descriptor >= 0)
        close(descriptor);
      return synced;
    }
  } // namespace

  void fail_to_write(const fs::path &path)
  {
    throw RunError(text(
      "Cannot write '", path.string(), "': ", std::strerror(errno),
      ". Earlier results and checkpoints are intact; make room, and continue with --restart."));
  }

  void write_file(const fs::path &path, const std::function<void(std::ostream &)> &write,
                  const bool durable)
  {
    const PhaseTimer timer(Phase::output);
    const fs::path temporary = path.string() + ".partial";
    std::ofstream file(temporary, std::ios::binary);
    try
    {
      if (file)
        write(file);
    }
    catch (const std::exception &)
    {
      // A library may throw its own error for a failed stream, but ours names the cause.
      if (file)
        throw;
    }
    file.close();
    if (file && (!durable || reaches_disk(temporary)) &&
        std::rename(temporary.c_str(), path.c_str()) == 0)
      return;
    const int cause = errno;
    std::remove(temporary.c_str());
    errno = cause;
    fail_to_write(path);
  }

  void write_file(const fs::path &path, const std::string &content)
  {
    write_file(path, [&](std::ostream &file) { file << content; });
  }

  void check_output_directory(const fs::path &directory)
  {
    std::error_code error;
    fs::path existing = fs::absolute(directory);
    while (!fs::exists(existing, error) && existing.has_relative_path())
      existing = existing.parent_path();
    if (!fs::is_directory(existing, error))
      refuse_directory(directory, "'" + existing.string() + "' is not a directory");
    if (access(existing.c_str(), W_OK | X_OK) != 0)
      refuse_directory(directory, std::strerror(errno));
  }

  DirectoryLock::DirectoryLock(const fs::path &directory)
  {
    check_output_directory(directory);
    std::error_code error;
    fs::create_directories(directory, error);
    if (error)
      refuse_directory(directory, error.message());
    descriptor = open((directory / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0)
      refuse_directory(directory, std::strerror(errno));
    // A run that was just killed may take a moment to let go. Some cluster file systems have no
    // locks at all, which is no reason to stop.
    constexpr int attempts = 20;
    for (int attempt = 0; flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
         ++attempt)
    {
      if (attempt == attempts)
        throw RunError(text("Another run is using the output directory '", directory.string(),
                            "'. Wait for it, or choose another with --output."));
      usleep(25000);
    }
  }

  DirectoryLock::~DirectoryLock()
  {
    close(descriptor);
  }
} // namespace cloak
