#pragma once

#include <cloak/parameters/parameter_values.h>

namespace cloak
{
  struct CommandLine
  {
    /// Refuses what it does not understand.
    explicit CommandLine(const std::vector<std::string> &arguments);

    /// The parameter file, with the options applied on top.
    ParameterValues read_parameters() const;

    /// If this is not empty, the command only asks for it: the help, say.
    std::string answer;
    std::string parameter_file;
    std::vector<Assignment> overrides;
    bool restart = false;
    bool dry_run = false;
  };
} // namespace cloak
