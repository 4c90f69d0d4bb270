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
    /// The file and line, or the option.
    std::string place;
    /// What a path in the value is relative to.
    std::string directory;
  };

  /// The statements of a parameter file and of those that it includes, in order. This pass settles
  /// encoding, letter case and structure before ParameterHandler sees a value.
  std::vector<Assignment> read_parameter_file(const std::string &path,
                                              const Declarations &declarations);

  /// The assignment in the argument of --set.
  Assignment parse_override(const std::string &argument, const Declarations &declarations);
} // namespace cloak
