#pragma once

#include <cloak/parameters/declaration.h>
#include <string>
#include <vector>

namespace cloak
{
  /// One `set` statement, with its key spelled as declared.
  struct Assignment
  {
    std::string key;
    std::string value;
    /// Messages name this origin: a file and line, or the option --set.
    std::string place;
    /// A path in the value is relative to this directory.
    std::string directory;
  };

  /// Returns the statements of a parameter file and of those that it includes, in order. This pass
  /// settles encoding, letter case and structure before ParameterHandler sees a value.
  std::vector<Assignment> read_parameter_file(const std::string &path,
                                              const Declarations &declarations);

  /// Parses an argument of --set, which has the form `Section/Key=value`.
  Assignment parse_override(const std::string &argument, const Declarations &declarations);
} // namespace cloak
