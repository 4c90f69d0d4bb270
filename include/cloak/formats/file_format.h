#pragma once

#include <string>

namespace cloak
{
  /// Returns an input file of at most `largest` bytes. A well-known format that Cloak cannot read
  /// is refused by name, and `remedy` says what to give instead. `what` names the file in messages.
  std::string read_input_file(const std::string &path, const std::string &what, std::size_t largest,
                              const std::string &remedy);

  constexpr const char *dxf_format = "a DXF drawing";

  /// Returns the name of a well-known format, such as "an SVG drawing", or else an empty string.
  std::string foreign_format(const std::string &bytes);
} // namespace cloak
