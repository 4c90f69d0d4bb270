#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/geometry/ground.h>
#include <cloak/geometry/label_place.h>
#include <cloak/output/result_tables.h>
#include <cloak/report/figures.h>
#include <cloak/report/geometry_picture.h>
#include <cloak/report/svg.h>

namespace cloak
{
  namespace
  {
    /// A plot to scale, with its names in a column beside it. So no name can hide another.
    class NamedPlot
    {
    public:
      NamedPlot(const Box &box, const std::string &unit)
        : scale(side / box.extent().head<2>().maxCoeff()), x{with_unit("x", unit),
                                                             box.lower[0],
                                                             box.upper[0],
                                                             false,
                                                             left,
                                                             left + scale * box.extent()[0]},
          y{with_unit("y", unit),          box.lower[1], box.upper[1], false,
            top + scale * box.extent()[1], top}
      {
      }

      void fill(const Polygons &region, const std::string &style)
      {
        shapes += text("<path fill-rule='evenodd' d='", path_of(region, x, y), "' ", style, "/>");
      }

      void line(const Point &from, const Point &to, const double thickness)
      {
        shapes += text("<path stroke='#222' stroke-width='", thickness, "' d='",
                       path_of({{from, to}}, x, y), "'/>");
      }

      void name(const Point &place, const std::string &words)
      {
        constexpr std::size_t most_names = 40;
        if (names.size() < most_names)
          names.emplace(y(place[1]), std::pair(x(place[0]), words));
      }

      /// Returns the place in the plot that is nearest to a point.
      Point within(const Point &point) const
      {
        return {std::clamp(point[0], x.lowest, x.highest),
                std::clamp(point[1], y.lowest, y.highest)};
      }

      std::string finish(const std::string &title, const Marks &marks) const
      {
        constexpr double row = 19;
        std::size_t longest = 0;
        for (const auto &[height, entry] : names)
          longest = std::max(longest, entry.second.size());
        const double bottom = std::max(y.start, top + row * count(names));
        Svg svg(x.end + 60 + 7.5 * static_cast<double>(longest), bottom + 46);
        svg.add(shapes);
        svg.axes(x, y, false);
        draw_marks(svg, marks, x, y, 1);
        svg.label(left, top - 14, title, "start");
        double last = top - row / 2;
        int rows_left = count(names);
        for (const auto &[height, entry] : names)
        {
          last = std::min(std::max(height, last + row), bottom - row * (--rows_left + 0.5));
          svg.line(entry.first, height, x.end + 8, height, "#00000080", 0.8);
          svg.line(x.end + 8, height, x.end + 36, last, "#00000080", 0.8);
          svg.add(text("<circle r='2' cx='", pixels(entry.first), "' cy='", pixels(height), "'/>"));
          svg.label(x.end + 40, last + 4, entry.second, "start");
        }
        return svg.finish(title);
      }

      static constexpr double side = 720;
      static constexpr double left = 76;
      static constexpr double top = 40;
      const double scale;

    private:
      Axis x;
      Axis y;
      std::string shapes;
      /// The key is the height on the page of the place that is named.
      std::multimap<double, std::pair<double, std::string>> names;
    };

    Polygons outline_of(const Box &box, const Domain &domain)
    {
      const Point centre = domain.with_image(box).centre();
      return domain.is_round
               ? above_ground({disk_polygon({centre[0], centre[1]}, box.extent()[0] / 2, 180)},
                              domain)
               : Polygons{box_polygon(box)};
    }

    void add_domain(NamedPlot &plot, const Domain &domain)
    {
      const Box box = domain.pictured();
      plot.fill(outline_of(domain.outer, domain), "fill='#e3e3e3'");
      plot.fill(outline_of(domain.undamped, domain), "fill='#fff'");
      plot.fill(domain.is_tight() ? Polygons{box_polygon(box)} : outline_of(box, domain),
                "fill='none' stroke='#888' stroke-dasharray='6 4'");
      plot.name({domain.centre()[0], (domain.outer.upper[1] + domain.undamped.upper[1]) / 2},
                "PML");
      plot.name({domain.centre()[0], box.upper[1]}, "edge of the observed host");
      if (!domain.has_ground())
        return;
      const Point end(domain.outer.upper[0], domain.ground_level());
      plot.line({domain.outer.lower[0], end[1]}, end, 3);
      plot.name(end, domain.is_axial()                     ? "axis"
                     : domain.ground == Ground::sound_hard ? "ground: sound-hard"
                                                           : "ground: sound-soft");
    }

    void add_region(NamedPlot &plot, const PlaneRegion &region, const GeometrySettings &geometry,
                    const MediumSettings &host)
    {
      constexpr std::array fluid_colours{"#9ad0f0", "#5fc4a8", "#e2a9c8", "#f0e442"};
      const auto &[filling, area] = region;
      std::string words = excerpt(filling.name);
      words = filling.kind == Filling::cloak || filling.name == "obstacle" ? filling.name : words;
      std::string style = "stroke='#222' stroke-width='0.6' fill='";
      if (filling.kind == Filling::wall)
      {
        words += ": " + geometry.walls[filling.index].kind;
        style += "#8c8c8c'";
      }
      else if (filling.kind == Filling::fluid)
      {
        const Fluid &fluid = geometry.fluids[filling.index];
        words += text(": density ", rounded_text(fluid.density * host.density), ", sound speed ",
                      rounded_text(fluid.sound_speed * host.sound_speed));
        if (fluid.shear_speed)
          words += ", shear speed " + rounded_text(*fluid.shear_speed * host.sound_speed);
        style += text(fluid_colours[filling.index % fluid_colours.size()], "'");
      }
      else if (filling.kind == Filling::keep_out)
      {
        words += ": keep-out";
        style = "stroke='#d55e00' stroke-dasharray='4 2' fill='#d55e00' fill-opacity='0.12'";
      }
      else
        style += "#fde2aa'";
      plot.fill(area, style);
      plot.name(roomiest_place(area).centre, words);
    }

    /// The arrows of plane waves stand in the upper left corner.
    void add_sources(NamedPlot &plot, const Domain &domain, const Results &results)
    {
      constexpr int most_sources = 8;
      for (int s = 0; s < std::min(count(results.waves.sources), most_sources); ++s)
      {
        const Source &source = results.waves.sources[s];
        const double pixel = 1 / plot.scale;
        if (source.position)
        {
          const Point place = plot.within(*source.position);
          plot.fill({disk_polygon(place, 5 * pixel, 16)}, "fill='#d55e00'");
          plot.name(place, source_name(results, s));
          continue;
        }
        const Point way(source.direction[0], source.direction[1]);
        const Box box = domain.pictured();
        const Point middle =
          Point(box.lower[0], box.upper[1]) + pixel * Point(40 + 25 * s, -40 - 25 * s);
        const Point tail = middle - 25 * pixel * way;
        const Point tip = tail + 50 * pixel * way;
        const Point across = 5 * pixel * Point(-way[1], way[0]);
        plot.line(tail, tip - 10 * pixel * way, 2);
        plot.fill({{tip, tip - 12 * pixel * way + across, tip - 12 * pixel * way - across}},
                  "fill='#222'");
        plot.name(middle, "wave: " + source_name(results, s));
      }
    }
  } // namespace

  std::string draw_geometry(const CoarseMesh &mesh, const std::vector<PlaneRegion> &regions,
                            const Polygons &parts, const GeometrySettings &geometry,
                            const Results &results)
  {
    const Domain &domain = mesh.domain;
    Box box = domain.outer;
    box.include(domain.pictured().lower);
    box.include(domain.pictured().upper);
    NamedPlot plot(box, results.unit);
    add_domain(plot, domain);
    for (const PlaneRegion &region : regions)
      if (area_of(region.area) > 0 && !(geometry.is_bare && region.filling.kind == Filling::cloak))
        add_region(plot, region, geometry, results.settings.medium);
    // A thin plate has walls, but no area.
    for (const auto &[face, id] : mesh.boundary_ids)
      if (domain.dimension == 2 && geometry.shape == Shape::mesh)
        plot.line(mesh.vertices[face[2]], mesh.vertices[face[3]], 1.5);
    if (!parts.empty())
    {
      plot.fill(parts, "fill='#0072b2'");
      plot.name(roomiest_place(parts).centre, "given parts");
    }
    add_sources(plot, domain, results);
    const Marks marks = marks_of(results);
    if (marks.target_radius > 0)
      plot.name(marks.target_centre, "target");
    if (!marks.receivers.empty())
      plot.name(plot.within(marks.receivers[0]), marks.receivers.size() == 1
                                                   ? "receiver"
                                                   : text(marks.receivers.size(), " receivers"));
    const double wavelength =
      results.settings.medium.sound_speed / results.waves.highest_frequency();
    return plot.finish(text(domain.dimension == 3
                              ? "The section at z = " + rounded_text(domain.centre()[2])
                              : "The geometry",
                            ". The shortest wavelength is ", rounded_text(wavelength),
                            results.unit.empty() ? "" : " ", results.unit, "."),
                       marks);
  }
} // namespace cloak
