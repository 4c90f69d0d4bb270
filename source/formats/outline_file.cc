#include "outline_header.h"
#include "outline_rows.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/outline_file.h>
#include <cloak/formats/table_row.h>
#include <cloak/formats/text_file.h>
#include <cloak/formats/units.h>

#include <utility>

namespace cloak
{
  namespace
  {
    constexpr std::size_t largest_outline_file = std::size_t(256) << 20U;
    constexpr int most_points = 2000000;
    constexpr double largest_coordinate = 1e15;

    /// What a line holds: a point, words, or numbers that are no point.
    struct Line
    {
      enum class Kind
      {
        blank,
        point,
        words,
        doubtful
      } kind = Kind::blank;
      Point point;
      std::vector<double> numbers;
      std::vector<std::string> cells;
    };

    bool has_letter(const std::string &cell)
    {
      return std::any_of(cell.begin(), cell.end(),
                         [](const unsigned char c) { return std::isalpha(c) != 0 || c > 127; });
    }

    /// Returns whether a cell that is no number was meant as one, as in 0.0O13, (0.0013) or NaN.
    bool looks_numeric(const std::string &cell)
    {
      const std::string plain = folded(cell);
      if (!has_letter(plain) || plain == "nan" || plain == "inf" || plain == "-inf" ||
          plain == "n/a")
        return true;
      const std::size_t mark = plain.find_first_of(".,");
      return mark != std::string::npos && plain.find_first_not_of("+-0123456789") == mark;
    }

    Line classify(std::string_view content, const OutlineColumns &columns)
    {
      if (starts_with_spreadsheet_error(content))
        return {Line::Kind::doubtful, {}, {}, {std::string(content)}};
      content = content.substr(0, std::min(content.find_first_of("#!%"), content.find("//")));
      Line line;
      if (content.find_first_not_of(" \t,;\"") == std::string_view::npos)
        return line;
      line.cells = split_cells(content, find_separator(content));
      const std::vector<std::string> &cells = line.cells;
      if (cells.empty())
        return line;

      if (columns.named > 0 && count(cells) > std::max({columns.x, columns.y, columns.z}) &&
          count(cells) <= columns.named)
      {
        const auto x = parse_number(cells[columns.x], true);
        const auto y = parse_number(cells[columns.y], true);
        if (x && y && (columns.z < 0 || parse_number(cells[columns.z], true) == 0.))
        {
          line.kind = Line::Kind::point;
          line.point = {*x, *y};
          return line;
        }
      }
      std::vector<std::string> rest;
      for (const std::string &cell : cells)
        if (const auto number = parse_number(cell, true); number && rest.empty())
          line.numbers.push_back(*number);
        else
          rest.push_back(cell);
      const std::vector<double> &numbers = line.numbers;
      const bool ends_well = rest.empty() || !looks_numeric(rest[0]);
      const bool in_place = columns.x == 0 && columns.y == 1;
      if (in_place && ends_well &&
          (numbers.size() == 2 || (numbers.size() == 3 && numbers[2] == 0)))
      {
        line.kind = Line::Kind::point;
        line.point = {numbers[0], numbers[1]};
      }
      else if (numbers.empty())
        line.kind = cells.size() > 1 && looks_numeric(cells[0]) && parse_number(cells[1], true)
                      ? Line::Kind::doubtful
                      : Line::Kind::words;
      else
        line.kind = numbers.size() == 1 && !rest.empty() && ends_well && numbers[0] > 1
                      ? Line::Kind::words
                      : Line::Kind::doubtful;
      return line;
    }

    /// Programs such as NumPy write the header as a comment. A sentence is no header.
    void read_comment_as_header(std::string_view comment, const bool is_profile,
                                const std::string &place, OutlineColumns &columns)
    {
      comment.remove_prefix(std::min(comment.size(), comment.find_first_not_of("#!%/ ")));
      const std::vector<std::string> titles =
        with_units_attached(split_cells(comment, find_separator(comment)));
      if (titles.size() == 2)
        columns.read(titles, is_profile, place);
    }

    /// Returns the factors for x and y.
    Point column_factors(const OutlineColumns &columns, const std::string &path,
                         const OutlineUse &use, Findings &findings)
    {
      const LengthUnit &of_x = columns.units[columns.units[0].name.empty() ? 1 : 0];
      const LengthUnit &of_y = columns.units[columns.units[1].name.empty() ? 0 : 1];
      if (of_x.name.empty())
        return {1, columns.y_factor};
      double factor = 1;
      if (use.scale != 1 && std::abs(use.scale * use.unit.metres / of_x.metres - 1) < 1e-3)
        findings.notes.push_back(text("Outline ", path, ": in ", of_x.name,
                                      ", which Outline scale converts to ", use.unit.name));
      else
        factor = length_conversion(of_x, use.unit, "Outline " + path, findings);
      return {factor, factor * columns.y_factor * of_y.metres / of_x.metres};
    }
  } // namespace

  std::vector<Outline> parse_outlines(const std::string &content, const std::string &path,
                                      const OutlineUse &use, Findings &findings)
  {
    const std::vector<std::string_view> lines = split(content, '\n');
    const auto refuse = [&](const int i, const std::string &reason)
    { return InputError(text(path, ", line ", i + 1, ": ", excerpt(lines[i]), " ", reason)); };
    std::vector<std::vector<OutlineRow>> bodies(1);
    std::string body_name;
    int gap_line = 0;
    std::string format = "list of points";
    OutlineColumns columns;
    int n_points = 0;
    int words_after_points = -1;
    for (int i = 0; i < count(lines); ++i)
    {
      const Line line = classify(lines[i], columns);
      const bool only_numbers = line.numbers.size() == line.cells.size();
      if (line.kind == Line::Kind::point)
      {
        if (words_after_points >= 0)
          throw refuse(
            words_after_points,
            "stands among the points but is not one. Correct it, or start the line with #.");
        if (++n_points > most_points)
          throw refuse(i, text("is past the limit of ", most_points, " points."));
        if (!(norm(line.point) < largest_coordinate))
          throw refuse(i, "is too far away to be a point of a body.");
        if (columns.body >= 0 && columns.body < count(line.cells) &&
            std::exchange(body_name, line.cells[columns.body]) != line.cells[columns.body] &&
            !bodies.back().empty())
          bodies.emplace_back();
        if (norm(line.point - Point(999, 999)) == 0 && bodies.back().size() >= 3 &&
            norm(bodies.back().back().point) < 100)
          bodies.emplace_back();
        else
          bodies.back().push_back({line.point, i + 1, std::exchange(gap_line, 0)});
      }
      else if (line.kind == Line::Kind::blank)
      {
        gap_line = i + 1;
        if (n_points == 0 && columns.named == 0)
          read_comment_as_header(lines[i], use.is_profile, text(path, ", line ", i + 1, ": "),
                                 columns);
      }
      else if (line.kind == Line::Kind::words)
      {
        const bool has_number =
          std::any_of(line.cells.begin(), line.cells.end(),
                      [](const std::string &cell) { return parse_number(cell, true).has_value(); });
        if (n_points == 0 && count(line.cells) == columns.named && has_number)
          throw refuse(
            i, "follows the header but is not a point. Correct it, or start the line with #.");
        if (n_points == 0)
          columns.read(line.cells, use.is_profile, text(path, ", line ", i + 1, ": "));
        if (n_points > 0 && words_after_points < 0)
          words_after_points = i;
      }
      else if (line.kind == Line::Kind::doubtful)
      {
        const bool is_header = n_points == 0 && only_numbers;
        if (is_header && line.numbers.size() == 4 && line.numbers[0] < line.numbers[1] &&
            line.numbers[2] < line.numbers[3] && format != "MSES airfoil")
          format = "MSES airfoil";
        else if (!(is_header && line.numbers.size() == 1 && line.numbers[0] >= 3) &&
                 words_after_points < 0)
          throw refuse(
            i,
            "is not a point. A row needs two numbers, x and y, and at most a 0 for z; decimal "
            "commas "
            "need semicolons or spaces between the columns. Correct it, or start the line with #.");
      }
    }
    if (bodies.size() > 1 && bodies.back().empty())
      bodies.pop_back();
    const Point factors = column_factors(columns, path, use, findings);
    std::vector<Outline> outlines;
    for (std::vector<OutlineRow> &rows : bodies)
      for (Outline &outline :
           bodies_of(std::move(rows), {path, format, use.is_profile, columns.is_radial}, findings))
      {
        for (Point &point : outline.points)
          point = point.cwiseProduct(factors);
        outlines.push_back(std::move(outline));
      }
    return outlines;
  }

  std::vector<Outline> read_outline_file(const std::string &path, const OutlineUse &use,
                                         Findings &findings)
  {
    const std::string bytes =
      read_input_file(path, "outline file", largest_outline_file,
                      "Give a list of points in plain text instead, with x and y on each line, or "
                      "a DXF drawing; or "
                      "mesh the domain around the body in Gmsh, and use Shape = mesh.");
    return parse_outlines(decode_text(bytes, path), path, use, findings);
  }
} // namespace cloak
