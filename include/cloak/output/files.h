#pragma once

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

namespace cloak
{
  /// Writes under a temporary name and renames, so that the path holds the old file or the whole
  /// new one. `durable` also waits for the disk, against a crash of the node.
  void write_file(const std::filesystem::path &path,
                  const std::function<void(std::ostream &)> &write, bool durable = false);
  void write_file(const std::filesystem::path &path, const std::string &content);

  /// Refuses a directory that could not be made or written, and changes nothing.
  void check_output_directory(const std::filesystem::path &directory);

  /// Makes the output directory, and keeps other runs out of it until this object or the process
  /// ends.
  class DirectoryLock
  {
  public:
    explicit DirectoryLock(const std::filesystem::path &directory);
    ~DirectoryLock();
    DirectoryLock(const DirectoryLock &) = delete;
    DirectoryLock &operator=(const DirectoryLock &) = delete;

  private:
    int descriptor = -1;
  };

  /// Throws the error for a file that could not be written, with the cause from errno.
  [[noreturn]] void fail_to_write(const std::filesystem::path &path);
} // namespace cloak
