#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/table_reader.h>
#include <cloak/formats/table_row.h>
#include <cloak/formats/units.h>

namespace cloak
{
  namespace
  {
    constexpr int longest_title = 100;

    bool is_value(const std::string &entry)
    {
      return entry[0] == '#' || parse_number(entry, true) || parse_grouped(entry, ',') ||
             parse_grouped(entry, '.');
    }

    /// Parses a number whose grouping is unambiguous, such as 1'480, 1 480 or 1,480.5.
    std::optional<double> parse_plainly_grouped(std::string entry)
    {
      for (const char *mark : {"\u00A0", "\u202F", "\u2009", "\u2019", "'"})
        replace_all(entry, mark, " ");
      for (const char mark : {' ', ',', '.'})
        if (const auto value = parse_grouped(entry, mark))
          return value;
      return {};
    }
  } // namespace

  std::optional<double> parse_grouped(const std::string_view entry, const char mark)
  {
    const std::size_t first = entry.find_first_not_of("+-");
    std::size_t end = entry.find_first_not_of("0123456789", first);
    if (end == std::string_view::npos || end == first || end - first > 3 || entry[first] == '0' ||
        entry[end] != mark)
      return {};
    std::string plain(entry.substr(0, end));
    for (; end < entry.size() && entry[end] == mark; end += 4)
    {
      if (std::min(entry.find_first_not_of("0123456789", end + 1), entry.size()) != end + 4)
        return {};
      plain += entry.substr(end + 1, 3);
    }
    if (end < entry.size() && entry[end] != '.' && entry[end] != ',')
      return {};
    return parse_number(plain + std::string(entry.substr(end)), true);
  }

  TableReader::TableReader(const std::string &content, std::string file_path,
                           const std::string &example, const std::array<const char *, 2> &keys,
                           TableForms accepted)
    : path(std::move(file_path)), key_columns(keys), forms(std::move(accepted)),
      lines(split(content, '\n'))
  {
    for (; line < std::min(count(lines), longest_title); header = ++line)
    {
      const std::string repeated = read_header();
      if (!has(keys[0]) || !has(keys[1]))
        continue;
      if (!repeated.empty())
        throw InputError(text(place(), ": the column ", excerpt(repeated), " appears twice."));
      read_row_of_units();
      return;
    }
    if (!forms.keys_are_implied || !imply_header())
      throw InputError(path +
                       ": no header names the columns. Start the table with a line such as " +
                       example + ".");
  }

  bool TableReader::imply_header()
  {
    for (int first = 0; first < std::min(count(lines), longest_title); ++first)
    {
      separator = find_separator(lines[first]);
      const std::vector<std::string> row = split_cells(lines[first], separator);
      if (row.size() < 2 || !parse_number(row[0], true) || !parse_number(row[1], true))
        continue;
      columns = {{key_columns[0], 0}, {key_columns[1], 1}};
      width = 2;
      units.assign(width, "");
      line = header = first - 1;
      // Titles in other words still give their units.
      if (const auto titles =
            with_units_attached(split_cells(lines[std::max(header, 0)], separator));
          count(titles) == width)
        units = {unit_in_title(titles[0]), unit_in_title(titles[1])};
      return count(row) == width;
    }
    return false;
  }

  std::vector<int> TableReader::commented_rows() const
  {
    std::vector<int> numbers;
    for (int l = header + 1; l < count(lines); ++l)
    {
      if (lines[l].substr(0, 1) != "#")
        continue;
      const std::vector<std::string> row = split_cells(lines[l], separator);
      if (std::all_of(key_columns.begin(), key_columns.end(),
                      [&](const char *key) {
                        return columns.at(key) < count(row) &&
                               parse_number(row[columns.at(key)], true);
                      }))
        numbers.push_back(l + 1);
    }
    return numbers;
  }

  std::string TableReader::read_header()
  {
    const std::string_view row = lines[line];
    separator = find_separator(row);
    columns.clear();
    units.clear();
    width = 0;
    std::string repeated;
    const std::vector<std::string> titles =
      split_cells(row.substr(std::min(row.size(), row.find_first_not_of("#% "))), separator);
    for (const std::string &title : separator == ' ' ? with_units_attached(titles) : titles)
    {
      units.push_back(unit_in_title(title));
      std::string name = column_name(title);
      name = name == "soundspeed" ? "sound_speed" : name == "τ" ? "tau" : name;
      if (const auto alias = forms.aliases.find(name); alias != forms.aliases.end())
        name = alias->second;
      if (!columns.emplace(name, width++).second && !name.empty())
        repeated = name;
    }
    return repeated;
  }

  void TableReader::read_row_of_units()
  {
    if (header + 1 == count(lines) || lines[header + 1].substr(0, 1) == "#")
      return;
    const std::vector<std::string> row = split_cells(lines[header + 1], separator);
    if (std::any_of(row.begin(), row.end(), is_value))
      return;
    for (int c = 0; c < std::min(count(row), width); ++c)
      if (units[c].empty())
        units[c] = row[c][0] == '(' || row[c][0] == '[' ? unit_in_title(row[c]) : row[c];
  }

  std::string TableReader::unit(const std::string &column) const
  {
    return has(column) ? units[columns.at(column)] : "";
  }

  /// Returns whether any number has a comma that cannot separate thousands.
  bool TableReader::has_plain_decimal_comma() const
  {
    for (int l = header + 1; l < count(lines); ++l)
      for (const std::string &entry : split_cells(lines[l], separator))
        if (entry.find(',') != std::string::npos && parse_number(entry, true) &&
            !parse_grouped(entry, ','))
          return true;
    return false;
  }

  bool TableReader::next_row()
  {
    while (++line < count(lines))
    {
      const std::string_view row = lines[line];
      if (row.empty() || (row.front() == '#' && !starts_with_spreadsheet_error(row)) ||
          (header >= 0 && row == lines[header]))
        continue;
      cells = split_cells(row, separator);
      if (count(cells) > width)
        throw InputError(text(place(), ": this row has ", cells.size(),
                              " values, but the header names ", width,
                              ". With decimal commas, separate the columns by semicolons."));

      const bool is_row_of_units =
        line == header + 1 && std::none_of(cells.begin(), cells.end(), is_value);
      if (!cells.empty() && !is_row_of_units)
        return true;
    }
    line = header;
    return false;
  }

  std::string TableReader::cell(const std::string &column) const
  {
    const int index = columns.at(column);
    return index < count(cells) ? cells[index] : "";
  }

  double TableReader::number(const std::string &column)
  {
    const std::string entry = cell(column);
    const auto value = parse_number(entry, true);
    if (const auto grouped =
          value ? parse_grouped(entry, thousands_mark) : parse_plainly_grouped(entry))
      return *grouped;
    if (value && separator == ',' && !seen_comma && parse_grouped(entry, ',') &&
        !has_plain_decimal_comma())
      throw InputError(text(place(), ": ", column, " = ", excerpt(entry),
                            ": its comma may be a decimal mark or a separator of thousands. Save "
                            "the table without separators of thousands, and with decimal points."));
    if (!value)
      throw InputError(text(place(), ": ", column, " = ", excerpt(entry),
                            " is not a finite number. Correct or remove the row."));
    seen_comma = seen_comma || entry.find(',') != std::string::npos;
    seen_point = seen_point || entry.find('.') != std::string::npos;
    if ((seen_comma && (seen_point || thousands_mark == ',')) ||
        (seen_point && thousands_mark == '.'))
      throw InputError(text(place(), ": ", column, " = ", excerpt(entry),
                            ": the file has both commas and points in its numbers. Use one decimal "
                            "mark, and no separator of thousands."));
    return *value;
  }
} // namespace cloak
