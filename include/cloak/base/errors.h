#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace cloak
{
  enum class ExitStatus
  {
    result = 0,
    failed = 1,
    bad_input = 2,
    interrupted = 3
  };

  /// Something that the user must change. The message says where, what and how.
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// A failure of the run itself.
  class RunError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// Joins the parts of a message.
  template <typename... Parts>
  std::string text(const Parts &...parts)
  {
    std::ostringstream stream;
    (stream << ... << parts);
    return stream.str();
  }
} // namespace cloak
