#pragma once

#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstring>

namespace cloak
{
  /// Reads numbers from text or binary sections, and never past the end.
  class Scanner
  {
  public:
    Scanner(const std::string_view bytes, std::string file) : data(bytes), path(std::move(file)) {}

    [[noreturn]] void refuse(const std::string &reason) const
    {
      const std::string_view before = data.substr(0, position);
      throw InputError(binary
                         ? text(path, ", byte ", position, ": ", reason)
                         : text(path, ", line ", std::count(before.begin(), before.end(), '\n') + 1,
                                ": ", reason));
    }

    std::string_view word()
    {
      constexpr const char *space = " \t\r\n";
      const std::size_t start = std::min(data.find_first_not_of(space, position), data.size());
      position = std::min(data.find_first_of(space, start), data.size());
      return data.substr(start, position - start);
    }

    std::string_view rest_of_line()
    {
      const std::size_t start = position;
      position = std::min(data.find('\n', start), data.size() - 1) + 1;
      return trimmed(data.substr(start, position - start));
    }

    double text_number()
    {
      const std::string_view token = word();
      const auto value = parse_number(token);
      if (!value)
        refuse(token.empty() ? cut_short : "expected a number, not " + excerpt(token) + ".");
      return *value;
    }

    int text_integer() { return whole(text_number()); }
    int integer() { return whole(binary ? raw<std::int32_t>() : text_number()); }
    int long_integer()
    {
      return whole(binary ? static_cast<double>(raw<std::uint64_t>()) : text_number());
    }

    /// Reads the tag of a node or an element. Such tags may be far larger than any count.
    std::uint64_t tag(const bool is_long)
    {
      if (binary)
        return is_long ? raw<std::uint64_t>() : raw<std::uint32_t>();
      const std::string_view token = word();
      std::uint64_t value = 0;
      const auto [end, error] = std::from_chars(token.data(), token.data() + token.size(), value);
      if (error == std::errc() && end == token.data() + token.size())
        return value;
      position -= token.size();
      return whole(text_number());
    }

    double real()
    {
      const double value = binary ? raw<double>() : text_number();
      if (!(std::abs(value) < 1e100))
        refuse("a coordinate is not finite.");
      return value;
    }

    void skip_reals(const int n)
    {
      for (int i = 0; i < n; ++i)
        static_cast<void>(binary ? raw<double>() : text_number());
    }

    Point point() { return {real(), real(), real()}; }

    /// A count cannot exceed the bytes that are left, which bounds every loop and allocation.
    int checked(const int n) const
    {
      if (n < 0 || static_cast<std::size_t>(n) > data.size() - position)
        refuse(text("the count ", n, " does not fit. ", cut_short));
      return n;
    }

    void skip_past(const std::string &marker)
    {
      const std::size_t found = data.find(marker, position);
      if (found == std::string_view::npos)
        refuse(excerpt(marker) + " is missing. " + cut_short);
      position = found + marker.size();
    }

    bool binary = false;

  private:
    static constexpr const char *cut_short = "The file is cut short or damaged: save it again.";

    template <typename T>
    T raw()
    {
      if (data.size() - position < sizeof(T))
        refuse(cut_short);
      T value = 0;
      std::memcpy(&value, data.data() + position, sizeof(T));
      position += sizeof(T);
      return value;
    }

    int whole(const double value) const
    {
      if (value != std::floor(value) || std::abs(value) > 2e9)
        refuse(text("expected a tag or a count, not ", value, "."));
      return static_cast<int>(value);
    }

    std::string_view data;
    std::string path;
    std::size_t position = 0;
  };

} // namespace cloak
