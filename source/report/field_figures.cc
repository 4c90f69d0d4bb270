#include <cloak/base/errors.h>
#include <cloak/output/subject.h>
#include <cloak/report/figures.h>
#include <cloak/report/heat_map.h>
#include <cloak/report/svg.h>

namespace cloak
{
  namespace
  {
    using Kind = ColourScale::Kind;

    /// Returns the size that all but the few largest values stay below, so that a source or a focus
    /// does not wash out the rest.
    double typical_peak(const std::vector<Panel> &panels)
    {
      std::vector<double> sizes{1e-12};
      for (const Panel &panel : panels)
        for (const double value : panel.values)
          if (std::isfinite(value))
            sizes.push_back(std::abs(value));
      const auto place = sizes.begin() + static_cast<std::ptrdiff_t>(0.998 * count(sizes));
      std::nth_element(sizes.begin(), place, sizes.end());
      return std::max(*place, 1e-12);
    }

    Figure design_figure(const Results &results, const CellPicture &picture,
                         const MediumSettings &medium, const bool of_density)
    {
      const double host = of_density ? medium.density : medium.sound_speed;
      const Vector values = host * picture.values;
      ColourScale scale{Kind::diverging,
                        of_density ? "density" : "sound speed",
                        0.99 * host,
                        1.01 * host,
                        host,
                        true};
      for (const double value : values)
      {
        scale.lowest = std::fmin(scale.lowest, value);
        scale.highest = std::fmax(scale.highest, value);
      }
      const std::string caption =
        text("The design as ", of_density ? "density" : "sound speed",
             plane_words(results, picture.frame), ". White is the host's",
             results.obstacle_measure > 0 ? ", and the obstacle is grey." : ".");
      return {(of_density ? "density" : "design") + plane_suffix(results, picture.frame), caption,
              draw_heat_maps(caption, results.unit, picture.frame, {{"", values}}, picture.in_cloak,
                             scale)};
    }

    Figure parts_figure(const Results &results)
    {
      const PartsRecord &record = *results.parts;
      const auto whole = [&](const Polygons &region) { return results.symmetry->section(region); };
      const Box envelope = box_of(whole(record.envelope));
      const Box box = envelope.grown(0.02 * norm(envelope.extent()), 2);
      const Point size = (560 / box.extent().maxCoeff()) * box.extent();
      const Axis x{
        with_unit("x", results.unit), box.lower[0], box.upper[0], false, 60, 60 + size[0]};
      const Axis y{
        with_unit("y", results.unit), box.lower[1], box.upper[1], false, 12 + size[1], 12};
      Svg svg(x.end + 20, y.start + 46);
      const auto draw = [&](const Polygons &region, const char *style)
      {
        svg.add(
          text("<path fill-rule='evenodd' d='", path_of(whole(region), x, y), "' ", style, "/>"));
      };
      draw(record.envelope, "fill='none' stroke='#222' stroke-dasharray='4 3'");
      draw(record.obstacle, "fill='#8c8c8c'");
      for (const Polygons &part : record.parts)
        draw(part, "fill='#0072b2'");
      svg.axes(x, y, false);
      const std::string caption =
        text("A section through the solid ", results.symmetry->part_name(), "s, as exported. ",
             record.obstacle.empty() ? "" : "The obstacle is grey. ",
             "The dashed line is the edge of the room for them.");
      return {"design", caption, svg.finish(caption)};
    }
  } // namespace

  std::string plane_suffix(const Results &results, const Frame &frame)
  {
    return results.mesh_dimension == 2 ? "" : frame.axis == 1 ? "-xy" : "-xz";
  }
  std::string plane_words(const Results &results, const Frame &frame)
  {
    return results.dimension == 2 ? ""
           : frame.axis == 1      ? ", in the xy plane"
                                  : ", in the xz plane";
  }

  Marks marks_of(const Results &results)
  {
    const Target target = results.goal->target().value_or(Target());
    Marks marks{target.centre, target.radius, results.receivers->positions};
    // About an axis, a receiver is turned into the plane of the picture.
    if (results.dimension != results.mesh_dimension)
      for (Point &x : marks.receivers)
        x = {x[0], std::copysign(x.tail<2>().norm(), x[1])};
    return marks;
  }

  Figures draw_field_figures(const Results &results, const Pictures &pictures)
  {
    Figures figures;
    if (results.parts)
      figures.design = parts_figure(results);
    else
      for (const int property : {0, 1})
        for (const CellPicture &picture : pictures.design.at(property))
          (figures.design ? figures.small.emplace_back() : figures.design.emplace()) =
            design_figure(results, picture, results.settings.medium, property == 1);
    const Marks marks = marks_of(results);
    const std::vector<Subject::Case> cases = results.subject->cases(results);
    const int n_pictured = pictures.fields.empty() ? 0 : pictures.fields[0].scattered.columns();
    const Range shown_waves = results.shown_waves();
    const int first = shown_waves.first + shown_waves.size <= n_pictured ? shown_waves.first : 0;
    for (int w = first; w < std::min(first + shown_waves.size, n_pictured); ++w)
      for (const FieldPictures &plane : pictures.fields)
      {
        const auto add = [&](std::vector<Figure> &section, const std::string &name,
                             const std::string &what, const std::vector<Panel> &panels,
                             const Kind kind, const std::string &label)
        {
          const double peak = typical_peak(panels);
          const bool is_noisy = &section == &figures.small;
          const Vector &in_cloak = is_noisy ? plane.noise_in_cloak : plane.in_cloak;
          const std::string caption =
            what + " for " + wave_name(results, w) + plane_words(results, plane.frame) + ".";
          section.push_back(
            {text(name, "-", w, plane_suffix(results, plane.frame)), caption,
             draw_heat_maps(
               caption, results.unit, is_noisy ? plane.noise_frame : plane.frame, panels, in_cloak,
               {kind, label + " [incident amplitude]", kind == Kind::diverging ? -peak : 0, peak},
               marks)});
        };
        std::vector<Panel> pressures;
        for (const double incident_share : {1, 0})
          for (auto shown = cases.rbegin(); shown != cases.rend(); ++shown)
            pressures.push_back(
              {(incident_share > 0 ? "total, " : "scattered, ") + shown->label,
               column(((shown->has_design ? plane.scattered : plane.bare_scattered).col(w) +
                       incident_share * plane.incident.col(w))
                        .real())});
        add(figures.fields, "fields", "The real part of the pressure", pressures, Kind::diverging,
            "pressure");
        if (plane.mean.columns() == 0)
          continue;
        add(figures.small, "mean", "The real part of the scattered field's mean",
            {{"mean", column(plane.mean, w)}}, Kind::diverging, "pressure");
        add(figures.small, "deviation", "The scattered field's standard deviation",
            {{"standard deviation", column(plane.deviation, w)}}, Kind::sequential, "pressure");
      }

    for (const CellPicture &picture : pictures.mesh)
    {
      const std::string caption =
        text("The last mesh", plane_words(results, picture.frame), ", with its PML.",
             pictures.design[0].empty() ? "" : " The " + results.goal->device() + " is tinted.");
      figures.mesh.push_back(
        {"mesh", caption,
         draw_heat_maps(caption, results.unit, picture.frame, {{"", picture.values}},
                        picture.in_cloak, {Kind::mesh, ""})});
    }
    return figures;
  }
} // namespace cloak
