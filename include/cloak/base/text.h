#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cloak
{
  /// Returns the pieces between separators, without the white space around them.
  std::vector<std::string_view> split(std::string_view text, char separator);

  std::string_view trimmed(std::string_view text);

  /// Returns the text trimmed and in lower case, with each run of white space as one space.
  std::string folded(std::string_view text);

  /// Returns the user's text as a message quotes it: in quotes, on one line, and not too long.
  std::string excerpt(std::string_view text);

  void replace_all(std::string &text, std::string_view from, std::string_view to);

  std::string joined(const std::vector<std::string> &items, const std::string &separator);
} // namespace cloak
