#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/stl_file.h>
#include <cloak/formats/text_file.h>

#include <cstring>

namespace cloak
{
  namespace
  {
    constexpr std::size_t stl_header_bytes = 84;
    constexpr std::size_t stl_facet_bytes = 50;

    /// The header of a binary file may start with "solid" too, so only the words of a facet mark a
    /// text.
    bool is_stl_text(const std::string &bytes)
    {
      std::string head = bytes.substr(0, 1U << 16U);
      head.erase(std::remove(head.begin(), head.end(), '\0'), head.end());
      head = folded(head);
      const std::size_t loop = head.find("loop", head.find("facet"));
      return loop != std::string::npos && head.find("vertex", loop) != std::string::npos;
    }

    void check_facet_count(const std::size_t n, const std::string &path)
    {
      if (n > most_facets)
        throw InputError(text(path, ": this is past the limit of ", most_facets,
                              " facets. Export the surface with a coarser tolerance."));
    }

    std::uint32_t stated_facets(const std::string &bytes)
    {
      std::uint32_t n = 0;
      std::memcpy(&n, &bytes[stl_header_bytes - sizeof n], sizeof n);
      return n;
    }

    std::vector<Facet> parse_binary_stl(const std::string &bytes, const std::string &path)
    {
      if (bytes.size() < stl_header_bytes + stl_facet_bytes)
        throw InputError(path + ": this STL file has no facets.");
      const std::size_t held = (bytes.size() - stl_header_bytes) / stl_facet_bytes;
      // Programs that write as they go leave the count at 0, and some pad the file with a few
      // bytes.
      const std::size_t stated = stated_facets(bytes);
      if (stated != held &&
          (stated != 0 || bytes.size() != stl_header_bytes + stl_facet_bytes * held))
        throw InputError(
          text(path, ": this is no STL text, and as a binary STL file it states ", stated,
               " facets but has room for ", held,
               ". It may be cut short, or have been copied as text. Export it again."));
      check_facet_count(held, path);
      std::vector<Facet> facets(held);
      for (std::size_t f = 0; f < held; ++f)
      {
        std::array<float, 12> numbers{};
        std::memcpy(numbers.data(), &bytes[stl_header_bytes + f * stl_facet_bytes], sizeof numbers);
        for (int corner = 0; corner < 3; ++corner)
        {
          facets[f][corner] = {numbers[3 * corner + 3], numbers[3 * corner + 4],
                               numbers[3 * corner + 5]};
          if (!facets[f][corner].allFinite())
            throw InputError(
              text(path, ": facet ", f + 1, " has a coordinate that is not finite."));
        }
      }
      return facets;
    }

    std::vector<Facet> parse_stl_text(const std::string &content, const std::string &path)
    {
      std::vector<Facet> facets;
      std::vector<Point> corners;
      std::vector<double> coordinates;
      bool in_loop = false;
      bool in_vertex = false;
      std::string last_word;
      int line_number = 0;
      const auto refusal = [&](const std::string &reason)
      { return InputError(text(path, ", line ", line_number, ": ", reason)); };
      for (const std::string_view line : split(content, '\n'))
      {
        ++line_number;
        const std::string words = folded(line);
        for (const std::string_view word : split(words, ' '))
        {
          if (word.empty())
            continue;
          if (in_vertex)
          {
            const std::optional<double> number = parse_number(word, true);
            if (!number)
              throw refusal(
                excerpt(word) +
                " is not a number. A vertex has three coordinates, with spaces between them.");
            coordinates.push_back(*number);
            in_vertex = coordinates.size() < 3;
            if (!in_vertex)
              corners.emplace_back(coordinates[0], coordinates[1], coordinates[2]);
          }
          else if (!in_loop)
            in_loop = word == "outerloop" || (last_word == "outer" && word == "loop");
          else if (word == "vertex")
          {
            in_vertex = true;
            coordinates.clear();
          }
          else if (word != "endloop" && word != "end")
            throw refusal(excerpt(word) + " is neither a vertex nor the endloop of a facet.");
          else if (corners.size() != 3)
            throw refusal(text("this facet has ", corners.size(), " vertices, and not three."));
          else
          {
            facets.push_back({corners[0], corners[1], corners[2]});
            check_facet_count(facets.size(), path);
            corners.clear();
            in_loop = false;
          }
          last_word = word;
        }
      }
      if (in_loop)
        throw refusal("the file ends within a facet, so it is cut short.");
      return facets;
    }
  } // namespace

  std::vector<Facet> parse_stl(const std::string &bytes, const std::string &path)
  {
    const bool has_binary_size =
      bytes.size() > stl_header_bytes &&
      bytes.size() == stl_header_bytes + stl_facet_bytes * stated_facets(bytes);
    if (!has_binary_size && is_stl_text(bytes))
      return parse_stl_text(decode_text(bytes, path), path);
    if (const std::string format = has_binary_size ? "" : foreign_format(bytes); !format.empty())
      throw InputError(
        text(path, ": this surface file is ", format, ". Give an STL file instead."));
    return parse_binary_stl(bytes, path);
  }

  std::vector<Facet> read_stl_file(const std::string &path)
  {
    return parse_stl(read_bytes(path, "surface file", std::size_t(1) << 29U), path);
  }
} // namespace cloak
