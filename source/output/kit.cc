#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/geometry/ground.h>
#include <cloak/geometry/label_place.h>
#include <cloak/output/base_plate.h>
#include <cloak/output/drawings.h>
#include <cloak/output/files.h>
#include <cloak/output/kit.h>
#include <utility>

namespace cloak
{
  namespace
  {
    const LengthUnit millimetre{"mm", 0.001};

    Polygons scaled_by(const double factor, Polygons region, const Point &shift = {})
    {
      for (Polygon &loop : region)
        for (Point &corner : loop)
          corner = factor * corner + shift;
      return region;
    }

    Polygons all_loops(const std::vector<Polygons> &parts)
    {
      Polygons loops;
      for (const Polygons &part : parts)
        loops.insert(loops.end(), part.begin(), part.end());
      return loops;
    }

    /// Each number fits within its part, so none can hide another. They are those of parts.csv.
    Layer numbers_of(const std::vector<Polygons> &parts)
    {
      const double largest = norm(box_of(all_loops(parts)).extent()) / 40;
      Layer layer{"labels", "the parts' numbers", "#000000", {}};
      for (int p = 0; p < count(parts); ++p)
      {
        const Disk room = roomiest_place(parts[p]);
        Label &label = layer.labels.emplace_back(Label{std::to_string(p), room.centre, 1});
        label.height = std::min(largest, 2 * room.radius / norm(label.box().extent()));
      }
      return layer;
    }

    /// Returns the largest length of 1, 2 or 5 times a power of ten that is at most this.
    double round_length(const double most)
    {
      const double unit = std::pow(10., std::floor(std::log10(most)));
      return unit * (most >= 5 * unit ? 5 : most >= 2 * unit ? 2 : 1);
    }

    /// All text stands in the margin around `drawn`, clear of the parts.
    Layer datum_around(const Box &drawn, const std::vector<Source> &sources)
    {
      const double size = std::max(drawn.extent().maxCoeff() / 60, 1e-3);
      Layer layer{"datum", "the origin, the wave and a scale", "#000000", {}};
      // An origin that lies far from the parts is replaced by a place with round coordinates.
      Point origin;
      const double step = round_length(drawn.extent().head<2>().minCoeff());
      for (const int axis : {0, 1})
        if (drawn.lower[axis] > 1e-6 * size || drawn.upper[axis] < -1e-6 * size)
          origin[axis] = step * std::ceil(drawn.lower[axis] / step);
      const Point right(size, 0);
      const Point up(0, size);
      const Point above(origin[0], drawn.upper[1] + size / 2);
      const Point beside(drawn.lower[0] - size / 2, origin[1]);
      layer.lines = {{origin - right, origin + right},
                     {origin - up, origin + up},
                     {above, above + 1.5 * up},
                     {beside - 1.5 * right, beside}};
      layer.labels = {{"x = " + rounded_text(origin[0], 9), above + 2.7 * up, size},
                      {"y = " + rounded_text(origin[1], 9), {}, size}};
      layer.labels[1].centre = beside - Point(2 * size + layer.labels[1].box().upper[0], 0);

      const double length = round_length(15 * size);
      const Point start(drawn.lower[0], drawn.lower[1] - 4 * size);
      const Point end = start + Point(length, 0);
      layer.lines.insert(
        layer.lines.end(),
        {{start, end}, {start - up / 2, start + up / 2}, {end - up / 2, end + up / 2}});
      layer.labels.push_back({rounded_text(length, 9) + " mm", (start + end) / 2 - 2 * up, size});

      constexpr int most_arrows = 8;
      const Point middle = start + 21 * right;
      for (int s = 0; s < std::min(count(sources), most_arrows); ++s)
      {
        const Point way = size * Point(sources[s].direction[0], sources[s].direction[1]);
        const Point tip = middle + 2.5 * way;
        const Point across(-0.4 * way[1], 0.4 * way[0]);
        layer.lines.insert(
          layer.lines.end(),
          {{middle - 2.5 * way, tip}, {tip - way + across, tip}, {tip - way - across, tip}});
      }
      layer.labels.push_back({sources.size() > 1 ? "waves" : "wave", middle + 6 * right, size});
      return layer;
    }

    Box page_of(const std::vector<Layer> &layers)
    {
      Box page;
      for (const Layer &layer : layers)
      {
        Polygons extents = layer.region;
        for (const auto &[from, to] : layer.lines)
          extents.push_back({from, to});
        for (const Label &label : layer.labels)
          extents.push_back(box_polygon(label.box()));
        for (const Polygon &points : extents)
          for (const Point &point : points)
            page.include(point);
      }
      return page.grown(0.01 * norm(page.extent()), 2);
    }

    /// The cut takes a whole kerf away beside each part, and that must not reach another.
    bool is_too_close_to_cut(const PartsRecord &record)
    {
      return record.narrowest.gap < 1.01 * record.kit.value().kerf;
    }

    std::vector<Polygons> in_rows(std::vector<Polygons> parts, const double gap)
    {
      const double width = 1.5 * norm(box_of(all_loops(parts)).extent());
      Point corner;
      double row_height = 0;
      for (Polygons &part : parts)
      {
        const Box box = box_of(part);
        if (corner[0] > 0 && corner[0] + box.extent()[0] > width)
          corner = {0, corner[1] + std::exchange(row_height, 0) + gap};
        part = scaled_by(1, part, corner - box.lower);
        corner[0] += box.extent()[0] + gap;
        row_height = std::max(row_height, box.extent()[1]);
      }
      return parts;
    }

    /// Returns a rectangle around the cloak, without the obstacle and the ground. It is made as
    /// large as it must be to stay in one piece.
    Polygons base_of(const PartsRecord &record, const Domain &domain, const double margin)
    {
      // A hole that met a part's edge exactly would leave slivers.
      const Polygons hole = grown_union(filled(record.obstacle), 1e-3 * margin, 1e-3 * margin);
      Polygons base;
      for (const Polygons &carried : {without(record.envelope, hole), record.envelope})
        if (base.empty() || connected_parts(base).size() > 1)
          base =
            without(above_ground({box_polygon(box_of(carried).grown(margin, 2))}, domain), hole);
      return base;
    }
  } // namespace

  void export_kit(const std::filesystem::path &folder, const PartsRecord &record,
                  const Domain &domain, const std::vector<Source> &sources, const LengthUnit &unit)
  {
    std::error_code ignored;
    std::filesystem::create_directory(folder, ignored);
    const double factor = unit.metres / millimetre.metres;
    const KitSizes &sizes = record.kit.value();
    std::vector<Polygons> parts;
    parts.reserve(record.parts.size());
    for (const Polygons &part : record.parts)
      parts.push_back(scaled_by(factor, part));

    std::vector<Layer> sheet{
      {"obstacle", "the obstacle", "#c8c8c8", scaled_by(factor, record.obstacle)},
      {"parts", "solid parts", "#9ad0f0", all_loops(parts)},
      numbers_of(parts)};
    Polygons drawn = scaled_by(factor, record.envelope);
    drawn.insert(drawn.end(), sheet[1].region.begin(), sheet[1].region.end());
    sheet.push_back(datum_around(box_of(drawn), sources));
    write_file(folder / "template.dxf",
               [&](std::ostream &file) { write_dxf(file, sheet, millimetre); });
    write_file(folder / "template.svg",
               [&](std::ostream &file) { write_svg(file, sheet, page_of(sheet), millimetre); });

    const double kerf = factor * sizes.kerf;
    std::vector<Polygons> cuts = parts;
    for (Polygons &cut : cuts)
      cut = kerf > 0 ? grown_union(cut, kerf / 2, 1e-3 * kerf) : cut;
    if (is_too_close_to_cut(record))
      cuts = in_rows(cuts, 2 * kerf);
    write_file(folder / "cut.dxf",
               [&](std::ostream &file) {
                 write_dxf(file, {{"cut", "", "", all_loops(cuts)}, numbers_of(cuts)}, millimetre);
               });

    if (domain.is_axial())
      return;
    const Polygons base =
      base_of(record, domain, 0.03 * norm(box_of(all_loops(record.parts)).extent()));
    const Polygons faces =
      plate_with_parts(scaled_by(factor, base), sheet[1].region, factor * sizes.base_thickness,
                       factor * sizes.part_height);
    write_file(folder / "plate.stl",
               [&](std::ostream &file) { write_stl(file, "plate-in-mm", faces); });
  }

  std::vector<std::pair<std::string, std::string>> describe_kit(const Results &results)
  {
    if (!results.parts || !results.parts->kit)
      return {};
    const KitSizes &sizes = *results.parts->kit;
    const auto length = [&](const double value)
    { return rounded_text(value * results.unit_metres / millimetre.metres) + " mm"; };
    std::vector<std::pair<std::string, std::string>> files{
      {"kit/template.svg, kit/template.dxf",
       text("The ", results.symmetry->part_name(),
            "s in their places, numbered from 0. Print it at 100%, and measure its scale bar. "
            "Line up its cross with the origin and its arrow with the wave, and set each part on "
            "its number.")},
      {"kit/cut.dxf",
       text(sizes.kerf > 0
              ? text("The paths for a cut that is ", length(sizes.kerf),
                     " wide. They lie half of that outside the parts, so turn the machine's own "
                     "offset off.")
              : "The parts' own outlines. Give Design/Kerf, or let the machine offset its cut.",
            is_too_close_to_cut(*results.parts)
              ? " The parts are laid out in rows, since the cut is wider than their narrowest gap."
              : "",
            " Cut the layer CUT, and engrave or hide LABELS.")}};
    if (results.dimension == 2)
      files.emplace_back(
        "kit/plate.stl",
        text("One solid to print: the parts, ", length(sizes.part_height), " high, on a base of ",
             length(sizes.base_thickness),
             results.parts->obstacle.empty() ? "" : " with a hole for the obstacle",
             ". Sink the base into the bench's floor, so that its edge reflects nothing."));
    return files;
  }
} // namespace cloak
