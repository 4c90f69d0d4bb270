#pragma once

#include <string>

namespace cloak
{
  /// The bytes of an input file. One in a well-known format that is not ours is refused by that
  /// format's name, with `remedy` saying what to give instead. `what` names the file in messages.
  std::string read_input_file(const std::string &path, const std::string &what, std::size_t largest,
                              const std::string &remedy);

  constexpr const char *dxf_format = "a DXF drawing";

  /// What such bytes are, as in "an SVG drawing", or nothing.
  std::string foreign_format(const std::string &bytes);
} // namespace cloak
