#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/input/design_file.h>
#include <cloak/input/file_format.h>
#include <cloak/input/table_row.h>
#include <cloak/input/text_file.h>

#include <map>

namespace cloak
{
  namespace
  {
    constexpr std::size_t largest_design_file = std::size_t(1) << 31U;

    struct Header
    {
      char separator = ',';
      int width = 0;
      std::map<std::string, int> columns;
      std::string repeated;

      explicit Header(const std::string_view line) : separator(find_separator(line))
      {
        for (const std::string &cell : split_cells(
               line.substr(std::min(line.size(), line.find_first_not_of("#% "))), separator))
        {
          std::string name = column_name(cell);
          name = name == "soundspeed" ? "sound_speed" : name == "τ" ? "tau" : name;
          if (!columns.emplace(name, width++).second && !name.empty())
            repeated = name;
        }
      }

      bool has(const std::string &name) const { return columns.count(name) > 0; }
    };

    std::string coordinate_name(const int d, const std::string &suffix)
    {
      return "xyz"[d] + suffix;
    }

    /// Reads the numbers of one row after another, and insists on one kind of decimal mark.
    class RowReader
    {
    public:
      RowReader(Header names, const int space_dimension)
        : header(std::move(names)), dimension(space_dimension)
      {
      }

      /// Returns whether the row holds anything.
      bool load(const std::string_view line, std::string where)
      {
        place = std::move(where);
        cells = split_cells(line, header.separator);
        if (count(cells) > header.width)
          throw InputError(text(place, ": this row has ", cells.size(),
                                " values, but the header names ", header.width,
                                ". With decimal commas, separate the columns by semicolons."));
        return !cells.empty();
      }

      bool has_number() const
      {
        return std::any_of(cells.begin(), cells.end(),
                           [](const std::string &cell)
                           { return cell[0] == '#' || parse_number(cell, true); });
      }

      double number(const std::string &name)
      {
        const int index = header.columns.at(name);
        const std::string cell = index < count(cells) ? cells[index] : "";
        const auto value = parse_number(cell, true);
        if (!value)
          throw InputError(text(place, ": ", name, " = ", excerpt(cell),
                                " is not a finite number. Correct or remove the row."));
        seen_comma = seen_comma || cell.find(',') != std::string::npos;
        seen_point = seen_point || cell.find('.') != std::string::npos;
        if (seen_comma && seen_point)
          throw InputError(text(place, ": ", name, " = ", excerpt(cell),
                                ": the file has both commas and points in its "
                                "numbers. Use one decimal mark, and no separator of thousands."));
        return *value;
      }

      Point point(const std::string &suffix)
      {
        Point position;
        for (int d = 0; d < dimension; ++d)
          position[d] = number(coordinate_name(d, suffix));
        if (dimension == 2 && header.has("z" + suffix) && number("z" + suffix) != 0)
          throw InputError(
            place +
            ": z is not 0, so this is a design in 3D. Set Dimension = 3, or use a 2D design.");
        return position;
      }

      double tau(const double sound_speed)
      {
        const double speed = header.has("sound_speed") ? number("sound_speed") : sound_speed;
        if (speed <= 0)
          throw InputError(text(place, ": sound_speed = ", speed, " must be above 0."));
        const double value = header.has("tau") ? number("tau") : std::log(sound_speed / speed);
        if (std::abs(value) > largest_tau)
          throw InputError(
            text(place, ": tau = ", value, " is beyond ±", largest_tau,
                 ". The sound speed is the host's times exp(-tau): check the units."));
        if (header.has("tau") && header.has("sound_speed"))
        {
          // The file may come from another host medium, but all of its rows must imply the same
          // one.
          const double implied_host = std::log(speed) + value;
          if (!first_host)
            first_host = implied_host;
          if (std::abs(implied_host - *first_host) > 0.02)
            throw InputError(place + ": tau and sound_speed disagree, so one of them was edited. "
                                     "Remove the other column.");
        }
        return value;
      }

    private:
      Header header;
      int dimension;
      std::vector<std::string> cells;
      std::string place;
      bool seen_comma = false;
      bool seen_point = false;
      std::optional<double> first_host;
    };

    /// Returns how many corners the header names.
    int check_header(const Header &header, const std::string &place, const int dimension)
    {
      if (!header.repeated.empty())
        throw InputError(text(place, ": the column ", excerpt(header.repeated), " appears twice."));
      if (!header.has("tau") && !header.has("sound_speed"))
        throw InputError(place + ": the header needs a column tau or sound_speed.");
      if (dimension == 3 && !header.has("z"))
        throw InputError(place + ": the header has no column z, which a design in 3D needs.");
      const int n_corners = header.has("x0") ? (dimension == 2 ? 4 : 8) : 0;
      for (int corner = 0; corner < n_corners; ++corner)
        for (int d = 0; d < dimension; ++d)
          if (const std::string name = coordinate_name(d, std::to_string(corner));
              !header.has(name))
            throw InputError(text(place, ": the header has x0 but no ", name, ". Give all ",
                                  n_corners, " corners, or none."));
      return n_corners;
    }
  } // namespace

  DesignFile parse_design(const std::string &content, const std::string &path, const int dimension,
                          const double sound_speed)
  {
    const std::vector<std::string_view> lines = split(content, '\n');
    const auto place = [&](const std::size_t i)
    { return path + ", line " + std::to_string(i + 1); };
    constexpr std::size_t longest_title = 100;
    std::size_t first = 0;
    for (;; ++first)
    {
      if (first == std::min(lines.size(), longest_title))
        throw InputError(path + ": no header names the columns. Start the table with a line such "
                                "as x,y,tau or x,y,sound_speed.");
      if (const Header candidate(lines[first]); candidate.has("x") && candidate.has("y"))
        break;
    }
    const Header header(lines[first]);
    const int n_corners = check_header(header, place(first), dimension);

    DesignFile design;
    RowReader row(header, dimension);
    for (std::size_t i = first + 1; i < lines.size(); ++i)
    {
      const bool is_comment =
        lines[i].empty() || (lines[i].front() == '#' && !starts_with_spreadsheet_error(lines[i]));
      const bool is_row_of_units =
        i == first + 1 && row.load(is_comment ? "" : lines[i], place(i)) && !row.has_number();
      if (is_comment || is_row_of_units || lines[i] == lines[first] ||
          !row.load(lines[i], place(i)))
        continue;
      design.centres.push_back(row.point(""));
      design.tau.push_back(row.tau(sound_speed));
      for (int corner = 0; corner < n_corners; ++corner)
        design.corners.push_back(row.point(std::to_string(corner)));
    }
    if (design.tau.empty())
      throw InputError(place(first) + ": no rows follow the header.");
    return design;
  }

  DesignFile read_design_file(const std::string &path, const int dimension,
                              const double sound_speed)
  {
    const std::string bytes = read_input_file(
      path, "design file", largest_design_file,
      "Give a table in plain text (CSV) instead, with the columns x, y and tau or sound_speed.");
    return parse_design(decode_text(bytes, path), path, dimension, sound_speed);
  }
} // namespace cloak
