#include <cloak/base/numbers.h>
#include <cloak/base/text.h>

#include <charconv>
#include <cstdio>

namespace cloak
{
  std::optional<double> parse_number(const std::string_view text, const bool decimal_comma)
  {
    std::string plain(trimmed(text));
    for (const char *minus : {"\u2212", "\u2013"})
      replace_all(plain, minus, "-");
    // East Asian input methods type digits and signs at full width.
    constexpr std::string_view wide = "\xEF\xBC";
    for (std::size_t at = plain.find(wide); at != std::string::npos && at + 2 < plain.size();
         at = plain.find(wide, at + 1))
      plain.replace(at, 3, 1, static_cast<char>(plain[at + 2] - '\x81' + '!'));
    for (char &c : plain)
      if (c == 'd' || c == 'D')
        c = 'e';
      else if (c == ',' && decimal_comma)
        c = '.';
    const bool plus = plain.size() > 1 && plain[0] == '+' && plain[1] != '-';
    const char *end = plain.data() + plain.size();
    double value = 0;
    const auto result = std::from_chars(plain.data() + (plus ? 1 : 0), end, value);
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value))
      return {};
    return value;
  }

  std::optional<double> parse_fraction(const std::string_view text)
  {
    const std::size_t slash = text.find('/');
    const double value =
      parse_number(text.substr(0, slash)).value_or(NAN) /
      (slash > text.size() ? 1 : parse_number(text.substr(slash + 1)).value_or(NAN));
    return std::isfinite(value) ? std::optional(value) : std::nullopt;
  }

  std::string exact_text(const double value)
  {
    std::array<char, 32> buffer{};
    char *end = buffer.data() + buffer.size();
    const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
    return {buffer.data(), whole
                             ? std::to_chars(buffer.data(), end, static_cast<long long>(value)).ptr
                             : std::to_chars(buffer.data(), end, value).ptr};
  }

  std::string rounded_text(const double value, const int digits)
  {
    std::array<char, 32> buffer{};
    std::snprintf(buffer.data(), buffer.size(), "%.*g", digits, value + 0.);
    return buffer.data();
  }

  std::string point_text(const Point &point, const int dimension)
  {
    std::string result;
    for (int d = 0; d < dimension; ++d)
      result += (d == 0 ? "(" : ", ") +
                rounded_text(std::abs(point[d]) < 1e-12 * norm(point) ? 0 : point[d]);
    return result + ")";
  }
} // namespace cloak
