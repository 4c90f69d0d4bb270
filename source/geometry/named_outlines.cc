#include "loop_tree.h"

#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/geometry/drawing.h>
#include <cloak/geometry/drawn_loops.h>
#include <cloak/geometry/named_outlines.h>
#include <cloak/geometry/profiles.h>

#include <filesystem>

namespace cloak
{
  namespace
  {
    constexpr int most_outlines = 1000;

    std::vector<Polygon> polygons_of(const std::vector<Outline> &outlines)
    {
      std::vector<Polygon> polygons;
      polygons.reserve(outlines.size());
      for (const Outline &outline : outlines)
        polygons.push_back(outline.points);
      return polygons;
    }

    void check_apart(const std::vector<Outline> &outlines)
    {
      if (const auto crossing = find_crossing(polygons_of(outlines)))
      {
        const Outline &first = outlines[crossing->polygons[0]];
        const Outline &second = outlines[crossing->polygons[1]];
        const std::string start =
          text(first.path, ", line ", first.lines[crossing->edges[0]], ": ");
        const std::string other = text("line ", second.lines[crossing->edges[1]]);
        const std::string place = point_text(crossing->place, 2);
        throw InputError(
          &first == &second
            ? text(start, "the outline crosses or touches itself at ", place,
                   ", where it meets the edge at ", other,
                   ". List the points in order around the body.")
            : text(start, "this body overlaps or touches that of ", second.path, " (", other,
                   ") at ", place,
                   ". Move them apart, or join them into one outline. For one material within "
                   "another, as in a fish with its bladder, name each file in Geometry/Regions."));
      }
      for (const Outline &inner : outlines)
        for (const Outline &outer : outlines)
          if (&inner != &outer && contains(outer.points, inner.points[0]))
            throw InputError(
              text(inner.path, ", line ", inner.lines[0], ": this body overlaps that of ",
                   outer.path, ": it lies inside it at ", point_text(inner.points[0], 2),
                   ". For one material within another, as in a fish with its bladder, name each "
                   "file in Geometry/Regions. Otherwise remove the inner one."));
    }

    void check_count(const std::size_t n_outlines, const GeometrySettings &settings)
    {
      if ((n_outlines == 0 && !settings.outline_files.empty()) || n_outlines > most_outlines)
        throw InputError(
          text("Geometry/Outline files: give from 1 to ", most_outlines, " bodies."));
    }

    /// Scales the outline, and notes it with what it was taken as.
    Polygon scaled(const Outline &outline, const double scale, const std::string &taken_as,
                   Findings &findings)
    {
      Polygon points = outline.points;
      for (Point &point : points)
        point = scale * point;
      if (!(signed_area(points) > 1e-9 * std::pow(perimeter(points), 2)))
        throw InputError(outline.path +
                         ": the outline encloses no area. Give the body a thickness.");
      const Box box = bounding_box(points);
      findings.notes.push_back(
        text("Outline ", outline.path, ": ", outline.format, ", ", points.size(), " points, area ",
             rounded_text(signed_area(points), 6), ", extent ", point_text(box.lower, 2), " to ",
             point_text(box.upper, 2), taken_as));
      return points;
    }

    /// Reads files in which the settings name layers, or which they name as a whole.
    class NamedReader
    {
    public:
      NamedReader(const GeometrySettings &geometry, Findings &understood)
        : settings(geometry), findings(understood)
      {
        for (const GroupSetting &region : settings.regions)
          names[folded(region.name)] =
            region.is_ignored() ? std::nullopt : std::optional(filling_of(region));
        if (settings.cloak_shape == CloakShape::drawn)
          for (const std::string &name : settings.cloak_regions)
            if (!names.emplace(folded(name), Filling{name, Filling::cloak}).second &&
                names[folded(name)].value_or(Filling()).kind != Filling::cloak)
              throw InputError("Geometry/Cloak regions: " + excerpt(name) +
                               " is also in Geometry/Regions. A layer can be only one thing.");
        for (const std::string &path : settings.outline_files)
          read(path);
        check_names();
        check_count(loops.size(), settings);
      }

      std::vector<NamedOutline> outlines() const
      {
        const LoopTree tree(loops);
        std::vector<NamedOutline> all;
        // Each loop comes with the innermost body or hole around it, and the cloaks and keep-outs
        // that it lies in.
        struct Place
        {
          int loop;
          std::optional<Filling> around;
          std::set<std::string> within;
        };
        std::vector<Place> pending;
        for (const int l : tree.outermost)
          pending.push_back({l, {}, {}});
        for (std::size_t next = 0; next < pending.size(); ++next)
        {
          auto [l, around, within] = pending[next];
          Filling filling = fillings[l].value_or(obstacle_filling(settings));
          const bool is_in_body = around && around->is_body();
          const bool is_cut_out = !filling.is_body() && within.erase(filling.name) > 0;
          if (filling.is_body() && is_in_body && (!fillings[l] || filling.name == around->name))
            filling = {around->name, Filling::hole};
          if (filling.kind == Filling::hole && !fillings[l] && around->kind == Filling::fluid)
            findings.warnings.push_back(text(place_in_file(loops[l]),
                                             ": this outline is taken as a hole in ",
                                             excerpt(around->name),
                                             ", and so as host. For a material there, name its "
                                             "layer or its file in Geometry/Regions."));
          NamedOutline outline{
            filling,
            scaled(loops[l], settings.outline_scale,
                   text(": ", filling.kind == Filling::hole || is_cut_out ? "a hole in " : "",
                        filling.name),
                   findings)};
          if (filling.kind == Filling::keep_out && is_in_body && !is_cut_out)
            all.push_back({{around->name, Filling::hole}, outline.points});
          if (is_cut_out)
            std::reverse(outline.points.begin(), outline.points.end());
          if (filling.is_body() || filling.kind == Filling::hole)
            around = filling;
          else if (!is_cut_out)
            within.insert(filling.name);
          all.push_back(std::move(outline));
          for (const int child : tree.children[l])
            pending.push_back({child, around, within});
        }
        return all;
      }

    private:
      /// A name that the settings do not have is the obstacle's.
      void add(const std::vector<Outline> &found, const std::string &name)
      {
        const auto named = names.find(name);
        for (const Outline &outline : found)
        {
          check_apart({outline});
          loops.push_back(outline);
          fillings.push_back(named == names.end() ? std::nullopt : named->second);
        }
      }

      bool is_ignored(const std::string &name) const
      {
        return names.count(name) > 0 && !names.at(name);
      }

      void read(const std::string &path)
      {
        const std::string stem = folded(std::filesystem::path(path).stem().string());
        known.insert(stem);
        std::optional<Drawing> drawing =
          read_drawing(path, "outline file", settings.unit, points_per_turn_of_bodies, findings);
        if (!drawing)
        {
          if (!is_ignored(stem))
            add(read_outline_file(
                  path, {settings.unit, settings.outline_scale, settings.is_axial()}, findings),
                stem);
          return;
        }
        if (settings.is_axial())
          move_centre_line_to_axis(*drawing, path, findings);
        const int first = count(loops);
        std::set<std::string> others;
        for (const std::string &layer : drawing->layers())
        {
          known.insert(layer);
          if (names.count(layer) == 0)
            others.insert(layer);
          else if (!is_ignored(layer))
            add(loops_of(drawing->only_on({layer}), text(path, ", layer ", excerpt(layer)),
                         settings.is_axial(), findings),
                layer);
        }
        // A file called cloak.dxf with a layer of that name has its obstacle on the others.
        const std::string name = drawing->layers().count(stem) > 0 ? "" : stem;
        const Drawing rest = drawing->only_on(others);
        const bool has_edges =
          !rest.fills.empty() ||
          std::any_of(rest.curves.begin(), rest.curves.end(),
                      [](const DrawnCurve &curve) { return curve.style == LineStyle::continuous; });
        if (is_ignored(name) || (!has_edges && others.size() < drawing->layers().size()))
          return;
        if (names.count(name) == 0)
          warn_of_special_layers(others, path, findings);
        const int first_unnamed = count(loops);
        add(loops_of(rest, path, settings.is_axial(), findings), name);
        leave_out_border(first, first_unnamed);
      }

      /// The last file has the loops from `first` on.
      void leave_out_border(const int first, const int first_unnamed)
      {
        LoopTree tree({loops.begin() + first, loops.end()});
        const std::vector<int> &inner = tree.children[tree.outermost[0]];
        if (inner.empty() || first + std::min(tree.outermost[0], inner[0]) < first_unnamed)
          return;
        drop_sheet_border(tree, findings);
        const std::vector<std::optional<Filling>> before(fillings.begin() + first, fillings.end());
        loops.resize(first);
        fillings.resize(first);
        std::vector<int> kept = tree.outermost;
        for (std::size_t i = 0; i < kept.size(); ++i)
        {
          const int l = kept[i];
          loops.push_back(tree.loops[l]);
          fillings.push_back(before[l]);
          kept.insert(kept.end(), tree.children[l].begin(), tree.children[l].end());
        }
      }

      void check_names() const
      {
        constexpr std::size_t most_listed = 40;
        std::vector<std::string> listed;
        for (auto name = known.begin(); name != known.end() && listed.size() < most_listed; ++name)
          listed.push_back(excerpt(*name));
        const std::string there_are =
          known.empty() ? "There are no Outline files." : "There are " + joined(listed, ", ") + ".";
        for (const auto &[name, filling] : names)
          if (known.count(name) == 0)
            throw InputError(text(
              filling && filling->kind == Filling::cloak ? "Geometry/Cloak regions"
                                                         : "Geometry/Regions",
              ": no visible layer and no outline file is called ", excerpt(name), ". ", there_are));
      }

      const GeometrySettings &settings;
      Findings &findings;
      /// The keys are in lower case. A name that is ignored has no filling.
      std::map<std::string, std::optional<Filling>> names;
      std::set<std::string> known;
      std::vector<Outline> loops;
      /// A loop that nothing names has no filling.
      std::vector<std::optional<Filling>> fillings;
    };
  } // namespace

  Filling filling_of(const GroupSetting &setting)
  {
    return {setting.name,
            setting.keeps_out   ? Filling::keep_out
            : setting.wall >= 0 ? Filling::wall
                                : Filling::fluid,
            std::max(setting.wall, setting.fluid)};
  }

  Filling obstacle_filling(const GeometrySettings &settings)
  {
    return {"obstacle", settings.has_fluid_obstacle ? Filling::fluid : Filling::wall};
  }

  std::vector<NamedOutline> read_outlines(const GeometrySettings &settings, Findings &findings)
  {
    if (!settings.regions.empty() || settings.cloak_shape == CloakShape::drawn)
      return NamedReader(settings, findings).outlines();
    std::vector<Outline> outlines;
    for (const std::string &path : settings.outline_files)
      for (Outline &outline : read_bodies_file(path, settings, findings))
        outlines.push_back(std::move(outline));
    check_count(outlines.size(), settings);
    check_apart(outlines);
    std::vector<NamedOutline> bodies;
    bodies.reserve(outlines.size());
    for (const Outline &outline : outlines)
      bodies.push_back(
        {obstacle_filling(settings), scaled(outline, settings.outline_scale, "", findings)});
    return bodies;
  }
} // namespace cloak
