#include <cloak/base/text.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

namespace cloak
{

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
    constexpr std::string_view spaces = " \t\n\v\f\r";
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(spaces)));
    return text.substr(0, text.find_last_not_of(spaces) + 1);
  }

  std::string folded(const std::string_view text)
  {
    std::string result;
    for (const char c : trimmed(text))
      if (c != ' ' && (c < '\t' || c > '\r'))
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
    if (text.find(from) != std::string::npos)
      text = boost::algorithm::replace_all_copy(text, from, to);
  }

  std::string joined(const std::vector<std::string> &items, const std::string &separator)
  {
    std::string all;
    for (const std::string &item : items)
      all += (&item == items.data() ? "" : separator) + item;
    return all;
  }
} // namespace cloak
