#include <cloak/base/text.h>

#include <algorithm>

namespace cloak
{
  namespace
  {
    bool is_space(const char c)
    {
      return c == ' ' || (c >= '\t' && c <= '\r');
    }
  } // namespace

  std::vector<std::string_view> split(const std::string_view text, const char separator)
  {
    std::vector<std::string_view> pieces;
    for (std::size_t start = 0; start <= text.size();)
    {
      const std::size_t end = std::min(text.find(separator, start), text.size());
      pieces.push_back(trimmed(text.substr(start, end - start)));
      start = end + 1;
    }
    return pieces;
  }

  std::string_view trimmed(std::string_view text)
  {
    while (!text.empty() && is_space(text.front()))
      text.remove_prefix(1);
    while (!text.empty() && is_space(text.back()))
      text.remove_suffix(1);
    return text;
  }

  std::string folded(const std::string_view text)
  {
    std::string result;
    for (const char c : trimmed(text))
      if (!is_space(c))
        result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
      else if (result.back() != ' ')
        result += ' ';
    return result;
  }

  std::string excerpt(const std::string_view text)
  {
    std::size_t length = std::min<std::size_t>(text.size(), 80);
    while (length > 0 && length < text.size() &&
           (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U)
      --length;
    std::string shown(text.substr(0, length));
    std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' '; }, ' ');
    return "'" + shown + (length < text.size() ? "...'" : "'");
  }

  void replace_all(std::string &text, const std::string_view from, const std::string_view to)
  {
    std::size_t found = text.find(from);
    if (found == std::string::npos)
      return;
    std::string result;
    std::size_t done = 0;
    for (; found != std::string::npos; found = text.find(from, done))
    {
      result.append(text, done, found - done).append(to);
      done = found + from.size();
    }
    text = result.append(text, done);
  }
} // namespace cloak
