#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cloak
{
  /// The bytes of a regular file of at most the given size. `what` names it in messages.
  std::string read_bytes(const std::string &path, const std::string &what, std::size_t largest);

  /// UTF-8 with plain spaces and line feeds, from text as people save it: UTF-8, UTF-16 or UTF-32
  /// with or without a byte-order mark, or else Windows-1252.
  std::string decode_text(const std::string &bytes, const std::string &path);

  /// The pieces between separators, without the white space around them.
  std::vector<std::string_view> split(std::string_view text, char separator);

  std::string_view trimmed(std::string_view text);

  /// In lower case, with each run of white space as one space.
  std::string folded(std::string_view text);

  /// A piece of the user's text for a message: in quotes, on one line, and not too long.
  std::string excerpt(std::string_view text);

  void replace_all(std::string &text, std::string_view from, std::string_view to);
} // namespace cloak
