#pragma once

#include <cloak/base/text.h>

namespace cloak
{
  /// Returns a regular file of at most `largest` bytes. `what` names the file in messages.
  std::string read_bytes(const std::string &path, const std::string &what, std::size_t largest);

  /// Converts text to UTF-8 with plain spaces and line feeds. The input may be UTF-8, UTF-16 or
  /// UTF-32, with or without a byte-order mark, or else Windows-1252.
  std::string decode_text(const std::string &bytes, const std::string &path);
} // namespace cloak
