#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/input/table_reader.h>
#include <cloak/input/table_row.h>

namespace cloak
{
  TableReader::TableReader(const std::string &content, std::string file_path,
                           const std::string &example, const std::array<const char *, 2> &keys)
    : path(std::move(file_path)), lines(split(content, '\n'))
  {
    constexpr std::size_t longest_title = 100;
    for (; line < std::min(lines.size(), longest_title); header = ++line)
    {
      const std::string repeated = read_header();
      if (!has(keys[0]) || !has(keys[1]))
        continue;
      if (!repeated.empty())
        throw InputError(text(place(), ": the column ", excerpt(repeated), " appears twice."));
      return;
    }
    throw InputError(path + ": no header names the columns. Start the table with a line such as " +
                     example + ".");
  }

  std::string TableReader::read_header()
  {
    const std::string_view row = lines[line];
    separator = find_separator(row);
    columns.clear();
    width = 0;
    std::string repeated;
    for (const std::string &title :
         split_cells(row.substr(std::min(row.size(), row.find_first_not_of("#% "))), separator))
    {
      std::string name = column_name(title);
      name = name == "soundspeed" ? "sound_speed" : name == "τ" ? "tau" : name;
      if (!columns.emplace(name, width++).second && !name.empty())
        repeated = name;
    }
    return repeated;
  }

  bool TableReader::next_row()
  {
    while (++line < lines.size())
    {
      const std::string_view row = lines[line];
      if (row.empty() || (row.front() == '#' && !starts_with_spreadsheet_error(row)) ||
          row == lines[header])
        continue;
      cells = split_cells(row, separator);
      if (count(cells) > width)
        throw InputError(text(place(), ": this row has ", cells.size(),
                              " values, but the header names ", width,
                              ". With decimal commas, separate the columns by semicolons."));
      const auto is_value = [](const std::string &entry)
      { return entry[0] == '#' || parse_number(entry, true); };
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
    if (!value)
      throw InputError(text(place(), ": ", column, " = ", excerpt(entry),
                            " is not a finite number. Correct or remove the row."));
    seen_comma = seen_comma || entry.find(',') != std::string::npos;
    seen_point = seen_point || entry.find('.') != std::string::npos;
    if (seen_comma && seen_point)
      throw InputError(text(place(), ": ", column, " = ", excerpt(entry),
                            ": the file has both commas and points in its numbers. Use one decimal "
                            "mark, and no separator of thousands."));
    return *value;
  }
} // namespace cloak
