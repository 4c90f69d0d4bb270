#include "dxf_entities.h"
#include "dxf_fills.h"
#include "dxf_styles.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/dxf_file.h>
#include <cloak/formats/units.h>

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
      Appearance of_insert = {};
    };

    class DxfDrawing
    {
    public:
      DxfDrawing(const std::string &content, const std::string &file_path, const double angle_step)
        : path(file_path), step(angle_step), records(split_dxf(content, path)), styles(records)
      {
        for (int r = 0; r < count(records); ++r)
          if (records[r].type == "block")
            blocks[folded(records[r].text_of(2))] = r;
        // Each placing of a block adds its entities to those still to be read.
        for (int r = 0; r < count(records); ++r)
          if (records[r].type == "section" && records[r].section == "entities")
            pending.emplace_back(r, BlockPlacement());
        for (std::size_t next = 0; next < pending.size(); ++next)
          read_entities(pending[next].first, BlockPlacement(pending[next].second));
      }

      /// Returns the header's $INSUNITS, or 0 if it has none.
      double unit_code() const
      {
        for (const DxfRecord &record : records)
          for (int g = 1; g < count(record.groups) && record.section == "header"; ++g)
            if (folded(record.groups[g - 1].second) == "$insunits")
              return parse_number(record.groups[g].second, true).value_or(-1);
        return 0;
      }

      Drawing drawing;
      /// This counts the entities that were left out, for each reason.
      std::map<std::string, int> left_out;
      std::vector<std::string> warnings;

    private:
      std::string place_of(const DxfRecord &record) const
      {
        return text(path, ", line ", record.line, ", ", excerpt(record.type), ": ");
      }

      static std::string why_left_out(const DxfRecord &record, const Appearance &appearance)
      {
        static const std::set<std::string> annotations{
          "text",        "mtext",       "rtext",       "arcalignedtext", "leader",     "mleader",
          "multileader", "attdef",      "attrib",      "point",          "viewport",   "xline",
          "ray",         "image",       "wipeout",     "tolerance",      "acad_table", "oleframe",
          "ole2frame",   "pdfunderlay", "dwfunderlay", "dgnunderlay",    "light",      "sun"};
        if (record.number(67) == 1)
          return "in paper space";
        if (appearance.is_hidden)
          return "hidden, or on a layer that is frozen or off";
        if (annotations.count(record.type) > 0 ||
            record.type.find("dimension") != std::string::npos)
          return "of the kind " + record.type;
        return "";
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
          const Appearance appearance = styles.of(record, placement.of_insert);
          if (const std::string reason = why_left_out(record, appearance); !reason.empty())
            ++left_out[reason];
          else if (record.type == "insert")
            insert(record, appearance, placement);
          else if (is_dxf_fill(record.type))
            add_fill(record, appearance, placement);
          else if (is_dxf_curve(record.type))
            add_curve(own, appearance, placement);
          else if (appearance.style == LineStyle::centre)
            ++left_out["drawn as centre lines"];
          else
            throw InputError(place_of(record) +
                             "only lines, arcs, circles, ellipses, polylines and splines are read. "
                             "Explode it into those, or freeze its layer.");
        }
      }

      void put_in_place(std::vector<Point> &points, const DxfRecord &record,
                        const BlockPlacement &placement)
      {
        spend(points.size());
        for (Point &point : points)
          if (point = placement(point); !(norm(point) < 1e15))
            throw InputError(place_of(record) + "it lies too far away to be part of a body.");
      }

      void add_curve(const std::vector<const DxfRecord *> &own, const Appearance &appearance,
                     const BlockPlacement &placement)
      {
        const DxfRecord &record = *own[0];
        spend(record.groups.size() / 64);
        DrawnCurve curve;
        try
        {
          curve = trace_dxf_curve(own, step, place_of(record));
        }
        catch (const InputError &)
        {
          // A construction line may be faulty, since no body needs it.
          if (appearance.style == LineStyle::continuous)
            throw;
          ++left_out["dashed, and not flat or not sound"];
          return;
        }
        curve.line = record.line;
        curve.style = appearance.style;
        curve.layer = appearance.layer;
        put_in_place(curve.points, record, placement);
        for (std::vector<Point> &piece : curve.band)
          put_in_place(piece, record, placement);
        if (curve.points.size() > 1)
          drawing.curves.push_back(std::move(curve));
        else
          ++left_out["of no length"];
      }

      void add_fill(const DxfRecord &record, const Appearance &appearance,
                    const BlockPlacement &placement)
      {
        spend(record.groups.size() / 64);
        DrawnFill fill;
        try
        {
          fill = trace_dxf_fill(record, step, place_of(record));
        }
        catch (const InputError &error)
        {
          // Most fills only shade an outline, so one that cannot be read does not spoil the
          // drawing.
          warnings.push_back(text(error.what(), " This fill is left out."));
        }
        for (std::vector<Point> &loop : fill.loops)
          put_in_place(loop, record, placement);
        fill.layer = appearance.layer;
        if (!fill.loops.empty())
          drawing.fills.push_back(std::move(fill));
      }

      void insert(const DxfRecord &record, const Appearance &appearance,
                  const BlockPlacement &outer)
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
        const auto in_outer = [&](const Point &own)
        { return outer.turned(in_drawing(own, facing)); };
        const Point along = in_outer(direction_at(record.number(50)));
        const Point across = in_outer(direction_at(record.number(50) + 90));
        BlockPlacement inner{{},
                             record.number(41, 1) * along,
                             record.number(42, 1) * across,
                             outer.depth + 1,
                             appearance};
        const Point first = outer.origin + in_outer(record.point(10)) -
                            inner.turned(records[block->second].point(10));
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
      DxfStyles styles;
      std::map<std::string, int> blocks;
      std::vector<std::pair<int, BlockPlacement>> pending;
      std::size_t spent = 0;
    };

    /// Returns the factor that converts a drawing's lengths to `unit`.
    double conversion(const double code, const std::string &path, const LengthUnit &unit,
                      Findings &findings)
    {
      static const std::map<double, const char *> units{
        {1, "in"},  {2, "ft"},  {4, "mm"},  {5, "cm"},  {6, "m"},  {7, "km"},
        {9, "mil"}, {10, "yd"}, {12, "nm"}, {13, "um"}, {14, "dm"}};
      const std::string start = "Drawing " + path;
      if (code == 0)
      {
        findings.notes.push_back(start + ": it states no unit, and is taken as it is");
        return 1;
      }
      if (units.count(code) == 0)
        throw InputError(text(path, ": its unit, $INSUNITS = ", code,
                              ", is not known. Export it in mm, cm, m or inches."));
      return length_conversion(length_unit_named(units.at(code)).value(), unit, start, findings);
    }

    void check_flat(const Drawing &drawing, const std::string &path)
    {
      Box box;
      for (const DrawnCurve &curve : drawing.curves)
        if (curve.style == LineStyle::continuous)
          for (const Point &point : curve.points)
            box.include(point);
      if (box.extent()[2] > 1e-5 * norm(box.extent()))
        throw InputError(text(path, ": the drawing is not flat: z reaches from ", box.lower[2],
                              " to ", box.upper[2], ". Flatten it into the plane of x and y."));
    }
  } // namespace

  std::set<std::string> Drawing::layers() const
  {
    std::set<std::string> names;
    for (const DrawnCurve &curve : curves)
      names.insert(curve.layer);
    for (const DrawnFill &fill : fills)
      names.insert(fill.layer);
    return names;
  }

  Drawing Drawing::only_on(const std::set<std::string> &chosen) const
  {
    const auto is_chosen = [&](const auto &entity) { return chosen.count(entity.layer) > 0; };
    Drawing part;
    std::copy_if(curves.begin(), curves.end(), std::back_inserter(part.curves), is_chosen);
    std::copy_if(fills.begin(), fills.end(), std::back_inserter(part.fills), is_chosen);
    return part;
  }

  Drawing parse_dxf(const std::string &content, const std::string &path, const LengthUnit &unit,
                    const double step, Findings &findings)
  {
    DxfDrawing file(content, path, step);
    Drawing &drawing = file.drawing;
    const double factor = conversion(file.unit_code(), path, unit, findings);
    std::string unused;
    for (const auto &[reason, n] : file.left_out)
      unused += text(unused.empty() ? "Entities left out: " : "; ", n, " ", reason);
    if (drawing.curves.empty() && drawing.fills.empty())
      throw InputError(text(
        path, ": the DXF drawing has no line, arc, circle, ellipse, polyline or spline to read. ",
        unused));
    if (!unused.empty())
      findings.notes.push_back("  " + unused);
    if (!file.warnings.empty())
      findings.warnings.push_back(file.warnings.front());
    check_flat(drawing, path);

    const auto convert = [&](std::vector<Point> &points)
    {
      for (Point &point : points)
        point = {factor * point[0], factor * point[1]};
    };
    for (DrawnCurve &curve : drawing.curves)
    {
      convert(curve.points);
      std::for_each(curve.band.begin(), curve.band.end(), convert);
    }
    for (DrawnFill &fill : drawing.fills)
      std::for_each(fill.loops.begin(), fill.loops.end(), convert);
    return std::move(drawing);
  }
} // namespace cloak
