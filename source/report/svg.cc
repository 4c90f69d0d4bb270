#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/formats/text_file.h>
#include <cloak/report/svg.h>

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>

#include <algorithm>

namespace cloak
{
  namespace
  {
    std::string base64(const std::string &bytes)
    {
      using Digits = boost::archive::iterators::base64_from_binary<
        boost::archive::iterators::transform_width<const char *, 6, 8>>;
      return std::string(Digits(bytes.data()), Digits(bytes.data() + bytes.size())) +
             std::string((3 - bytes.size() % 3) % 3, '=');
    }

  } // namespace

  std::string escaped(const std::string &plain)
  {
    // A path need not be valid UTF-8, and XML forbids control characters.
    std::string result = plain;
    std::replace_if(
      result.begin(), result.end(), [](const unsigned char c) { return c < ' ' && c != '\n'; },
      ' ');
    result = decode_text(" " + result, "The report").substr(1);
    for (const auto &[mark, entity] :
         {std::pair("&", "&amp;"), {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}})
      replace_all(result, mark, entity);
    return result;
  }

  std::string tick_text(const Axis &axis, const double value)
  {
    const int exponent = static_cast<int>(std::lround(std::log10(std::abs(value) + 1e-300)));
    if (!axis.logarithmic || axis.highest < 300 * axis.lowest || std::abs(exponent) < 3 ||
        std::abs(std::log10(value) - exponent) > 1e-6)
    {
      std::string digits = rounded_text(value, 6);
      return digits[0] == '-' ? digits.replace(0, 1, "−") : digits;
    }
    constexpr std::array<const char *, 10> raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string power = "10";
    for (const char c : std::to_string(exponent))
      power += c == '-' ? "⁻" : raised[c - '0'];
    return power;
  }

  std::string pixels(const double value)
  {
    return rounded_text(std::round(10 * value) / 10, 6);
  }

  std::string path_of(const Polygons &loops, const Axis &x, const Axis &y)
  {
    std::string path;
    for (const Polygon &loop : loops)
      for (const Point &corner : loop)
        path += text(&corner == &loop.front() ? 'M' : 'L', pixels(x(corner[0])), ' ',
                     pixels(y(corner[1])), &corner == &loop.back() ? "Z" : "");
    return path;
  }

  double Axis::operator()(const double value) const
  {
    const double fraction = logarithmic ? std::log(value / lowest) / std::log(highest / lowest)
                                        : (value - lowest) / (highest - lowest);
    return start + fraction * (end - start);
  }

  std::vector<double> Axis::ticks() const
  {
    std::vector<double> values;
    const double decades = logarithmic ? std::log10(highest / lowest) : 0;
    if (decades > 0.7)
    {
      const int stride = static_cast<int>(decades / 7) + 1;
      for (int exponent = static_cast<int>(std::floor(std::log10(lowest)));
           exponent <= std::log10(highest); exponent += stride)
        for (const double digit : {1, 2, 5})
          if (const double value = digit * std::pow(10., exponent);
              (digit == 1 || decades < 2.5) && value >= lowest && value <= highest)
            values.push_back(value);
      return values;
    }
    const double rough = (highest - lowest) / std::max(3., std::abs(end - start) / 75);
    const double unit = std::pow(10., std::floor(std::log10(rough)));
    // The roundest step near that, or the next below it that leaves three ticks.
    std::vector<double> steps{spacing};
    if (spacing == 0)
      steps = {10 * unit, 5 * unit, 2 * unit, unit, unit / 2};
    for (const double step : steps)
      if (values.size() < 3 && (spacing > 0 || step <= 1.5 * rough))
      {
        values.clear();
        const double first = std::ceil(lowest / step - 1e-9);
        for (int i = 0; i < 20 && (first + i) * step <= highest + 1e-9 * step; ++i)
          values.push_back((first + i) * step);
      }
    return values;
  }

  Svg::Svg(const double page_width, const double page_height)
    : width(page_width), height(page_height)
  {
    rectangle(0, 0, width, height, "#fff");
  }

  void Svg::line(const double x1, const double y1, const double x2, const double y2,
                 const std::string &colour, const double thickness)
  {
    body += text("<path d='M", pixels(x1), ' ', pixels(y1), 'L', pixels(x2), ' ', pixels(y2),
                 "' stroke='", colour, "' stroke-width='", thickness, "'/>");
  }

  void Svg::rectangle(const double x1, const double y1, const double x2, const double y2,
                      const std::string &fill)
  {
    body += text("<rect x='", pixels(std::min(x1, x2)), "' y='", pixels(std::min(y1, y2)),
                 "' width='", pixels(std::abs(x2 - x1)), "' height='", pixels(std::abs(y2 - y1)),
                 "' fill='", fill, fill == "none" ? "' stroke='#222'/>" : "'/>");
  }

  void Svg::label(const double x, const double y, const std::string &words, const char *anchor,
                  const bool upright)
  {
    body +=
      text("<text transform='translate(", pixels(x), ' ', pixels(y), upright ? ") rotate(-90" : "",
           ")' text-anchor='", anchor, "'>", escaped(words), "</text>");
  }

  void Svg::image(const Axis &x, const Axis &y, const std::string &png, const bool smooth)
  {
    body += text("<image x='", pixels(x.start), "' y='", pixels(y.end), "' width='",
                 pixels(x.end - x.start), "' height='", pixels(y.start - y.end),
                 "' preserveAspectRatio='none'", smooth ? "" : " style='image-rendering:pixelated'",
                 " xlink:href='data:image/png;base64,", base64(png), "'/>");
  }

  void Svg::axes(const Axis &x, const Axis &y, const bool with_grid)
  {
    for (const double tick : x.ticks())
    {
      if (with_grid)
        line(x(tick), y.start, x(tick), y.end, "#0000001a");
      line(x(tick), y.start, x(tick), y.start + 4, "#222");
      if (!x.label.empty())
        label(x(tick), y.start + 18, tick_text(x, tick));
    }
    std::size_t longest = 0;
    for (const double tick : y.ticks())
    {
      if (with_grid)
        line(x.start, y(tick), x.end, y(tick), "#0000001a");
      line(x.start - 4, y(tick), x.start, y(tick), "#222");
      if (!y.label.empty())
        label(x.start - 7, y(tick) + 4, tick_text(y, tick), "end");
      longest = std::max(longest, rounded_text(tick, 6).size());
    }
    rectangle(x.start, y.start, x.end, y.end, "none");
    label((x.start + x.end) / 2, y.start + 37, x.label);
    label(std::max(13., x.start - 18 - 7.5 * static_cast<double>(longest)), (y.start + y.end) / 2,
          y.label, "middle", true);
  }

  std::string Svg::finish(const std::string &title) const
  {
    return text("<svg xmlns='http://www.w3.org/2000/svg' "
                "xmlns:xlink='http://www.w3.org/1999/xlink' role='img' width='",
                pixels(width), "' height='", pixels(height), "' viewBox='0 0 ", pixels(width), ' ',
                pixels(height),
                "' font-family='Helvetica, Arial, sans-serif' font-size='13' fill='#222'><title>",
                escaped(title), "</title>", body, "</svg>\n");
  }
} // namespace cloak
