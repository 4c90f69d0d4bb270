
#include <cloak/base/errors.h>
#include <cloak/report/heat_map.h>
#include <cloak/report/svg.h>

#include <png.h>
#include <set>

namespace cloak
{
  namespace
  {
    /// The entries of an image's palette: shades, and then these.
    constexpr int last_shade = 126;
    enum Entry : unsigned char
    {
      obstacle = last_shade + 1,
      edge,
      white,
      tint,
      n_entries
    };

    std::vector<unsigned char> palette(const ColourScale::Kind kind)
    {
      // Stops of ColorBrewer's RdBu, reversed, and of viridis. Both suit colour-blind readers.
      const std::vector<Point> stops =
        kind == ColourScale::Kind::diverging
          ? std::vector<Point>{{5, 48, 97},     {33, 102, 172},  {67, 147, 195},  {146, 197, 222},
                               {209, 229, 240}, {247, 247, 247}, {253, 219, 199}, {244, 165, 130},
                               {214, 96, 77},   {178, 24, 43},   {103, 0, 31}}
          : std::vector<Point>{{68, 1, 84},    {71, 44, 122},  {59, 81, 139},
                               {44, 113, 142}, {33, 144, 141}, {39, 173, 129},
                               {92, 200, 99},  {170, 220, 50}, {253, 231, 37}};
      std::vector<Point> entries;
      for (int shade = 0; shade <= last_shade; ++shade)
      {
        const double place = 1. * shade / last_shade * (count(stops) - 1);
        const int below = std::min(static_cast<int>(place), count(stops) - 2);
        entries.push_back(stops[below] + (place - below) * (stops[below + 1] - stops[below]));
      }
      entries.insert(entries.end(),
                     {{140, 140, 140}, {34, 34, 34}, {255, 255, 255}, {253, 226, 170}});
      std::vector<unsigned char> bytes;
      for (const Point &entry : entries)
        for (const double channel : entry)
          bytes.push_back(static_cast<unsigned char>(std::lround(channel)));
      return bytes;
    }

    unsigned char shade_of(const ColourScale &scale, const double value)
    {
      const auto offset = [&](const double x)
      { return scale.logarithmic ? std::log(x / scale.middle) : x - scale.middle; };
      const double reach = std::max(offset(scale.highest), -offset(scale.lowest));
      const double fraction = scale.kind == ColourScale::Kind::diverging
                                ? 0.5 + offset(value) / (2 * reach)
                                : (value - scale.lowest) / (scale.highest - scale.lowest);
      return static_cast<unsigned char>(std::lround(last_shade * std::clamp(fraction, 0., 1.)));
    }

    std::string encode_png(const std::vector<unsigned char> &entries, const int width,
                           const ColourScale::Kind kind)
    {
      png_image image{};
      image.version = PNG_IMAGE_VERSION;
      image.width = width;
      image.height = count(entries) / width;
      image.format = PNG_FORMAT_RGB_COLORMAP;
      image.colormap_entries = n_entries;
      png_alloc_size_t size = 2 * entries.size() + 4096;
      std::string png(size, '\0');
      if (png_image_write_to_memory(&image, png.data(), &size, 0, entries.data(), 0,
                                    palette(kind).data()) == 0)
        throw RunError(
          text("A picture could not be encoded: ", static_cast<const char *>(image.message), "."));
      return png.substr(0, size);
    }

    std::vector<unsigned char> shaded(const Frame &frame, const Vector &values,
                                      const Vector &in_cloak, const ColourScale &scale)
    {
      const bool is_mesh = scale.kind == ColourScale::Kind::mesh;
      const Vector &outlined = is_mesh ? values : in_cloak;
      const auto differ = [&](const int a, const int b)
      { return b < frame.size() && std::abs(outlined[a] - outlined[b]) > 0.4; };
      std::vector<unsigned char> entries(frame.size());
      for (int pixel = 0; pixel < frame.size(); ++pixel)
        if (!std::isfinite(values[pixel]))
          entries[pixel] = obstacle;
        else if (((pixel + 1) % frame.width != 0 && differ(pixel, pixel + 1)) ||
                 differ(pixel, pixel + frame.width))
          entries[pixel] = edge;
        else if (is_mesh)
          entries[pixel] = in_cloak[pixel] > 0.5 ? tint : white;
        else
          entries[pixel] = shade_of(scale, values[pixel]);
      return entries;
    }

    /// Returns the pixels that the scale's label needs, which may exceed a flat map's height.
    double label_length(const ColourScale &scale)
    {
      return 7. * count(scale.label) + 8;
    }

    constexpr double shortest_bar = 110;

    void draw_colour_bar(Svg &svg, const ColourScale &scale, const double left, const Axis &y)
    {
      const Axis across{"", 0, 1, false, left, left + 14};
      // Beside a flat map the bar is longer than the map is high, so that its ticks have room.
      const Axis along{
        "", scale.lowest, scale.highest, false, std::max(y.start, y.end + shortest_bar), y.end};
      std::vector<unsigned char> entries(256);
      for (int i = 0; i < count(entries); ++i)
        entries[i] = shade_of(scale, scale.highest -
                                       (i + 0.5) / count(entries) * (scale.highest - scale.lowest));
      svg.image(across, along, encode_png(entries, 1, scale.kind), false);
      svg.rectangle(across.start, along.start, across.end, y.end, "none");
      for (const double tick : along.ticks())
      {
        svg.line(across.end, along(tick), across.end + 4, along(tick), "#222");
        svg.label(across.end + 7, along(tick) + 4, tick_text(along, tick), "start");
      }
      svg.label(across.end + 66, std::max(along.start + y.end, label_length(scale)) / 2,
                scale.label, "middle", true);
    }
  } // namespace

  void draw_marks(Svg &svg, const Marks &marks, const Axis &x, const Axis &y, const int axis)
  {
    if (marks.target_radius > 0)
      svg.add(text("<circle fill='none' stroke='#222' stroke-dasharray='3 2' cx='",
                   pixels(x(marks.target_centre[0])), "' cy='",
                   pixels(y(marks.target_centre[axis])), "' r='",
                   pixels(x(marks.target_radius) - x(0)), "'/>"));

    // Marks that would cover each other are drawn once.
    constexpr double least_distance = 5;
    std::set<std::pair<long, long>> taken;
    for (const Point &receiver : marks.receivers)
    {
      const Point place(x(std::clamp(receiver[0], x.lowest, x.highest)),
                        y(std::clamp(receiver[axis], y.lowest, y.highest)));
      const Point way = Point(x(receiver[0]), y(receiver[axis])) - place;
      const bool is_within = norm(way) < 1;
      if (taken
            .emplace(std::lround(place[0] / least_distance), std::lround(place[1] / least_distance))
            .second)
        svg.add(text("<path class='receiver' fill='#fff' stroke='#222' d='",
                     is_within ? "M-4 0L0 4L4 0L0-4Z" : "M0 0L-10 4V-4Z", "' transform='translate(",
                     pixels(place[0]), ' ', pixels(place[1]), ") rotate(",
                     is_within ? "0" : pixels(angle_of(way)), ")'/>"));
    }
  }

  std::string draw_heat_maps(const std::string &title, const std::string &unit, const Frame &frame,
                             const std::vector<Panel> &panels, const Vector &in_cloak,
                             const ColourScale &scale, const Marks &marks)
  {
    AssertDimension(count(in_cloak), frame.size());
    const bool is_mesh = scale.kind == ColourScale::Kind::mesh;
    const double side = is_mesh ? 800 : panels.size() > 2 ? 220 : 350;
    const double width = side * frame.width / std::max(frame.width, frame.height);
    const double height = side * frame.height / std::max(frame.width, frame.height);
    constexpr double left = 60;
    constexpr double top = 26;
    constexpr double gap = 26;
    const double right = left + count(panels) * (width + gap);
    Svg svg(right + (is_mesh ? 0 : 90),
            std::max({top + height + 46, top + shortest_bar + 10, label_length(scale)}));
    Axis y{with_unit(frame.axis == 1 ? "y" : "z", unit),
           frame.box.lower[frame.axis],
           frame.box.upper[frame.axis],
           false,
           top + height,
           top};
    for (int p = 0; p < count(panels); ++p)
    {
      const Axis x{with_unit("x", unit),     frame.box.lower[0],
                   frame.box.upper[0],       false,
                   left + p * (width + gap), left + p * (width + gap) + width};
      svg.image(
        x, y, encode_png(shaded(frame, panels[p].values, in_cloak, scale), frame.width, scale.kind),
        true);
      svg.axes(x, y, false);
      draw_marks(svg, marks, x, y, frame.axis);
      svg.label((x.start + x.end) / 2, top - 9, panels[p].title);
      y.label.clear();
    }
    if (!is_mesh)
      draw_colour_bar(svg, scale, right, y);
    return svg.finish(title);
  }
} // namespace cloak
