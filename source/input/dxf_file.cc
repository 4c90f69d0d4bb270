#include "dxf_entities.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/input/dxf_file.h>

#include <map>
#include <set>

namespace cloak
{
  namespace
  {
    /// Where a block's own coordinates lie in the drawing.
    struct BlockPlacement
    {
      Point turned(const Point &own) const { return own[0] * x + own[1] * y + Point(0, 0, own[2]); }
      Point operator()(const Point &own) const { return origin + turned(own); }

      Point origin;
      Point x{1, 0};
      Point y{0, 1};
      int depth = 0;
    };

    class DxfDrawing
    {
    public:
      DxfDrawing(const std::string &content, const std::string &file_path, const double angle_step)
        : path(file_path), step(angle_step), records(split_dxf(content, path))
      {
        for (int r = 0; r < count(records); ++r)
          if (records[r].type == "layer")
            layers[folded(records[r].text_of(2))] = &records[r];
          else if (records[r].type == "block")
            blocks[folded(records[r].text_of(2))] = r;
        // Each placing of a block adds its entities to those still to be read.
        for (int r = 0; r < count(records); ++r)
          if (records[r].type == "section" && records[r].section == "entities")
            pending.emplace_back(r, BlockPlacement());
        for (std::size_t next = 0; next < pending.size(); ++next)
          read_entities(pending[next].first, BlockPlacement(pending[next].second));
      }

      /// The header's $INSUNITS.
      double unit_code() const
      {
        for (const DxfRecord &record : records)
          for (int g = 1; g < count(record.groups) && record.section == "header"; ++g)
            if (folded(record.groups[g - 1].second) == "$insunits")
              return parse_number(record.groups[g].second, true).value_or(-1);
        return 0;
      }

      std::vector<DrawnCurve> curves;
      /// How many entities, by the reason.
      std::map<std::string, int> left_out;
      bool has_fitted_splines = false;
      bool has_widths = false;

    private:
      std::string place_of(const DxfRecord &record) const
      {
        return text(path, ", line ", record.line, ", ", excerpt(record.type), ": ");
      }

      std::string why_left_out(const DxfRecord &record) const
      {
        static const std::set<std::string> annotations{
          "text",   "mtext",   "dimension", "arc_dimension", "leader",    "mleader", "multileader",
          "attdef", "attrib",  "point",     "hatch",         "viewport",  "xline",   "ray",
          "image",  "wipeout", "tolerance", "acad_table",    "ole2frame", "solid"};
        const std::string name = folded(record.text_of(8));
        const DxfRecord *layer = layers.count(name) > 0 ? layers.at(name) : nullptr;
        if (record.number(67) == 1)
          return "in paper space";
        if (record.number(60) == 1 || name == "defpoints" ||
            (layer != nullptr && name != "0" &&
             (layer->number(62) < 0 || std::fmod(layer->number(70), 2) == 1)))
          return "hidden, or on a layer that is frozen or off";
        if (annotations.count(record.type) > 0)
          return "of the kind " + record.type;
        std::string style = folded(record.text_of(6));
        if ((style.empty() || style == "bylayer") && layer != nullptr)
          style = folded(layer->text_of(6));
        return style.find("center") != std::string::npos ||
                   style.find("dashdot") != std::string::npos
                 ? "drawn as centre lines"
                 : "";
      }

      void read_entities(const int start, const BlockPlacement &placement)
      {
        for (int r = start + 1;
             r < count(records) && records[r].type != "endsec" && records[r].type != "endblk"; ++r)
        {
          const DxfRecord &record = records[r];
          std::vector<const DxfRecord *> own{&record};
          while (record.type == "polyline" && r + 1 < count(records) &&
                 records[r + 1].type == "vertex")
            own.push_back(&records[++r]);
          spend(own.size());
          if (record.type == "seqend")
            continue;
          if (const std::string reason = why_left_out(record); !reason.empty())
            ++left_out[reason];
          else if (record.type == "insert")
            insert(record, placement);
          else if (is_dxf_curve(record.type))
            add_curve(own, placement);
          else
            throw InputError(place_of(record) +
                             "only lines, arcs, circles, ellipses, polylines and splines are read. "
                             "Explode it into those, or freeze its layer.");
        }
      }

      void add_curve(const std::vector<const DxfRecord *> &own, const BlockPlacement &placement)
      {
        const DxfRecord &record = *own[0];
        DrawnCurve curve{trace_dxf_curve(own, step, place_of(record)), record.line};
        spend(std::max(curve.points.size(), record.groups.size() / 8));
        for (Point &point : curve.points)
          if (point = placement(point); !(norm(point) < 1e15))
            throw InputError(place_of(record) + "it lies too far away to be part of a body.");
        if (curve.points.size() > 1)
          curves.push_back(std::move(curve));
        else
          ++left_out["of no length"];
        has_fitted_splines =
          has_fitted_splines || (record.type == "spline" && record.count_of(10) == 0);
        has_widths = has_widths || (record.type.find("polyline") != std::string::npos &&
                                    (record.number(40) > 0 || record.number(43) > 0));
      }

      void insert(const DxfRecord &record, const BlockPlacement &outer)
      {
        constexpr int deepest = 32;
        const auto block = blocks.find(folded(record.text_of(2)));
        if (block == blocks.end() || !records[block->second].text_of(1).empty())
          throw InputError(text(place_of(record), "its block ", excerpt(record.text_of(2)),
                                " is not in this file. Bind it, or explode it."));
        if (outer.depth == deepest)
          throw InputError(
            text(place_of(record), "blocks are nested past the limit of ", deepest, "."));
        const double columns = std::max(1., record.number(70));
        const double rows = std::max(1., record.number(71));
        spend(static_cast<std::size_t>(std::min(columns * rows, 1e9)));
        const double facing = facing_of(record, place_of(record));
        const auto in_outer = [&](const Point &own) {
          return outer.turned({facing * own[0], own[1], facing * own[2]});
        };
        const Point along = in_outer(direction_at(record.number(50)));
        const Point across = in_outer(direction_at(record.number(50) + 90));
        BlockPlacement inner{
          {}, record.number(41, 1) * along, record.number(42, 1) * across, outer.depth + 1};
        const auto point_of = [](const DxfRecord &with)
        { return Point(with.number(10), with.number(20), with.number(30)); };
        const Point first = outer.origin + in_outer(point_of(record)) -
                            inner.turned(point_of(records[block->second]));
        for (int row = 0; row < rows; ++row)
          for (int column = 0; column < columns; ++column)
          {
            inner.origin =
              first + column * record.number(44) * along + row * record.number(45) * across;
            pending.emplace_back(block->second, inner);
          }
      }

      void spend(const std::size_t n)
      {
        spent += n;
        if (spent > most_drawn_points)
          throw InputError(
            text(path, ": the drawing is past the limit of ", most_drawn_points, " points."));
      }

      const std::string &path;
      double step;
      std::vector<DxfRecord> records;
      std::map<std::string, const DxfRecord *> layers;
      std::map<std::string, int> blocks;
      std::vector<std::pair<int, BlockPlacement>> pending;
      std::size_t spent = 0;
    };

    /// What a drawing's lengths are multiplied by.
    double conversion(const double code, const std::string &path, const LengthUnit &unit,
                      Findings &findings)
    {
      static const std::map<double, LengthUnit> units{
        {1, {"in", 0.0254}}, {2, {"ft", 0.3048}}, {4, {"mm", 1e-3}},     {5, {"cm", 1e-2}},
        {6, {"m", 1}},       {7, {"km", 1e3}},    {9, {"mil", 2.54e-5}}, {10, {"yd", 0.9144}},
        {12, {"nm", 1e-9}},  {13, {"µm", 1e-6}},  {14, {"dm", 0.1}}};
      const std::string start = "Drawing " + path;
      if (code == 0)
      {
        findings.notes.push_back(start + ": it states no unit, and is taken as it is");
        return 1;
      }
      if (units.count(code) == 0)
        throw InputError(text(path, ": its unit, $INSUNITS = ", code,
                              ", is not known. Export it in mm, cm, m or inches."));
      const LengthUnit &own = units.at(code);
      findings.notes.push_back(text(start, ": in ", own.name,
                                    unit.name.empty()
                                      ? ", and taken as it is, since Geometry/Length unit is blank"
                                    : unit.name == own.name ? ""
                                                            : ", converted to " + unit.name));
      return unit.name.empty() ? 1 : own.metres / unit.metres;
    }
  } // namespace

  std::vector<DrawnCurve> parse_dxf(const std::string &content, const std::string &path,
                                    const LengthUnit &unit, const double step, Findings &findings)
  {
    DxfDrawing drawing(content, path, step);
    const double factor = conversion(drawing.unit_code(), path, unit, findings);
    std::string unused;
    for (const auto &[reason, n] : drawing.left_out)
      unused += text(unused.empty() ? "Entities left out: " : "; ", n, " ", reason);
    if (drawing.curves.empty())
      throw InputError(text(
        path, ": the DXF drawing has no line, arc, circle, ellipse, polyline or spline to read. ",
        unused));
    if (!unused.empty())
      findings.notes.push_back("  " + unused);
    if (drawing.has_fitted_splines)
      findings.warnings.push_back(path +
                                  ": a spline has only fit points, so the curve between them may "
                                  "differ from the drawn one. Export it with control points.");
    if (drawing.has_widths)
      findings.notes.emplace_back("  The widths of polylines are left out");

    Box box;
    for (DrawnCurve &curve : drawing.curves)
      for (Point &point : curve.points)
      {
        box.include(point);
        point = {factor * point[0], factor * point[1]};
      }
    if (box.extent()[2] > 1e-5 * norm(box.extent()))
      throw InputError(text(path, ": the drawing is not flat: z reaches from ", box.lower[2],
                            " to ", box.upper[2], ". Flatten it into the plane of x and y."));
    return std::move(drawing.curves);
  }
} // namespace cloak
