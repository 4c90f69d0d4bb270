#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/polygon_sets.h>
#include <cloak/output/drawings.h>

namespace cloak
{
  void write_svg(std::ostream &file, const std::vector<Layer> &layers, const Box &page,
                 const LengthUnit &unit)
  {
    file << "<svg xmlns=\"http://www.w3.org/2000/svg\" ";
    // SVG has no metres.
    const auto size = [&](const int axis)
    {
      return unit.name == "m" ? rounded_text(1000 * page.extent()[axis], 12) + "mm"
                              : rounded_text(page.extent()[axis], 12) + unit.name;
    };
    if (!unit.name.empty())
      file << "width=\"" << size(0) << "\" height=\"" << size(1) << "\" ";
    file << "viewBox=\"" << exact_text(page.lower[0]) << ' ' << exact_text(-page.upper[1]) << ' '
         << exact_text(page.extent()[0]) << ' ' << exact_text(page.extent()[1]) << "\">\n";
    for (const Layer &layer : layers)
    {
      file << "<path id=\"" << layer.name << "\" fill=\"" << layer.colour
           << R"svg(" fill-rule="evenodd" transform="scale(1 -1)" d=")svg";
      for (const Polygon &contour : layer.region)
      {
        for (int i = 0; i < count(contour); ++i)
          file << (i == 0 ? "M " : " L ") << rounded_text(contour[i][0], 9) << ' '
               << rounded_text(contour[i][1], 9);
        file << " Z\n";
      }
      file << "\"><title>" << layer.title << "</title></path>\n";
      const auto place = [](const char *x, const char *y, const Point &point)
      {
        return text(' ', x, "=\"", rounded_text(point[0], 9), "\" ", y, "=\"",
                    rounded_text(-point[1], 9), '"');
      };
      for (const auto &[from, to] : layer.lines)
        file << "<line" << place("x1", "y1", from) << place("x2", "y2", to) << " stroke=\""
             << layer.colour << "\" stroke-width=\"" << rounded_text(norm(page.extent()) / 1500, 2)
             << "\"/>\n";
      // A digit has about 0.72 of a font's size.
      for (const Label &label : layer.labels)
        file << "<text" << place("x", "y", label.centre - Point(0, label.height / 2))
             << R"( text-anchor="middle" font-family="Helvetica, Arial, sans-serif" font-size=")"
             << rounded_text(label.height / 0.72, 3) << "\">" << label.words << "</text>\n";
    }
    file << "</svg>\n";
  }

  Polygons wall_along(const Point &from, const Point &to, const double low, const double high)
  {
    const auto at = [](const Point &x, const double z) { return Point(x[0], x[1], z); };
    return {{at(from, low), at(to, low), at(to, high)},
            {at(from, low), at(to, high), at(from, high)}};
  }

  Polygons revolved(const Polygons &region)
  {
    // The chords then lie within 0.054% of the radius from their arcs.
    constexpr int steps = 96;
    // Corners that only rounding keeps off the axis would leave a hole around it.
    const double rounding = 1e-7 * norm(box_of(region).extent());
    const auto settled = [&](const Point &corner)
    { return Point(corner[0], corner[1] < rounding ? 0 : corner[1]); };
    const auto turned = [](const Point &corner, const int step)
    {
      const Point around = corner[1] * direction_at(360. * step / steps);
      return Point(corner[0], around[0] + 0., around[1] + 0.);
    };
    Polygons faces;
    for (const Polygon &loop : region)
      for (int i = 0; i < count(loop); ++i)
        for (int step = 0; step < steps; ++step)
        {
          const Point a = settled(loop[i]);
          const Point b = settled(loop[(i + 1) % count(loop)]);
          if (b[1] > 0)
            faces.push_back({turned(a, step), turned(b, step), turned(b, step + 1)});
          if (a[1] > 0)
            faces.push_back({turned(a, step), turned(b, step + 1), turned(a, step + 1)});
        }
    return faces;
  }

  void write_stl(std::ostream &file, const std::string &name, const Polygons &faces)
  {
    const auto numbers = [](const Point &p)
    {
      return text(rounded_text(p[0], 9), ' ', rounded_text(p[1], 9), ' ', rounded_text(p[2], 9),
                  '\n');
    };
    const auto write_triangle = [&](const Point &a, const Point &b, const Point &c)
    {
      file << "facet normal " << numbers(cross(b - a, c - a).normalized())
           << " outer loop\n  vertex " << numbers(a) << "  vertex " << numbers(b) << "  vertex "
           << numbers(c) << " endloop\nendfacet\n";
    };
    file << "solid " << name << '\n';
    for (const Polygon &face : faces)
    {
      Point centre;
      for (const Point &corner : face)
        centre = centre + (1. / count(face)) * corner;
      if (face.size() == 3)
        write_triangle(face[0], face[1], face[2]);
      else
        for (int i = 0; i < count(face); ++i)
          write_triangle(centre, face[i], face[(i + 1) % count(face)]);
    }
    file << "endsolid " << name << '\n';
  }
} // namespace cloak
