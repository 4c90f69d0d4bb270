#pragma once

#include <optional>
#include <string>
#include <vector>

namespace cloak
{
  struct CommandLine
  {
    /// Throws an InputError for what it does not understand.
    explicit CommandLine(const std::vector<std::string> &arguments);

    /// If this is not empty, the command only asks for this text, such as the help.
    std::string answer;
    std::string parameter_file;
    std::vector<std::string> settings;
    std::optional<std::string> output_directory;
    bool restart = false;
    bool dry_run = false;
    /// The file in which a dry run draws the geometry, or nothing.
    std::string picture;
  };
} // namespace cloak
