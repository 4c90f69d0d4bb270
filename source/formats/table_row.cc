#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/table_row.h>
#include <cloak/formats/units.h>

#include <algorithm>

namespace cloak
{
  char find_separator(const std::string_view row)
  {
    for (const char separator : {';', '|'})
      if (row.find(separator) != std::string_view::npos && split_cells(row, separator).size() > 1)
        return separator;
    // Between two numbers that white space parts, commas are decimal ones.
    const std::vector<std::string> words = split_cells(row, ' ');
    const bool spaced_numbers = words.size() > 1 && parse_number(words[0], true) &&
                                parse_number(words[1], true) && words[0].back() != ',' &&
                                words[1].front() != ',';
    if (!spaced_numbers && split_cells(row, ',').size() > 1)
      return ',';
    return !spaced_numbers && trimmed(row).find('\t') != std::string_view::npos ? '\t' : ' ';
  }

  std::vector<std::string> split_cells(const std::string_view row, const char separator)
  {
    std::vector<std::string> cells(1);
    bool in_quotes = false;
    // A quotation mark within a cell, such as the sign of an inch, is part of its text.
    for (std::size_t i = 0; i < row.size(); ++i)
      if (const char c = row[i]; c == '"' && in_quotes && row.substr(i, 2) == "\"\"")
        cells.back() += row[++i];
      else if (c == '"' && (in_quotes || trimmed(cells.back()).empty()))
        in_quotes = !in_quotes;
      else if (in_quotes || (c != separator && (separator != ' ' || c != '\t')))
        cells.back() += c;
      else if (separator != ' ' || !cells.back().empty())
        cells.emplace_back();
    for (std::string &cell : cells)
      cell = std::string(trimmed(cell));
    while (!cells.empty() && cells.back().empty())
      cells.pop_back();
    return cells;
  }

  std::vector<std::string> with_units_attached(const std::vector<std::string> &titles)
  {
    std::vector<std::string> joined;
    for (const std::string &title : titles)
      if (!joined.empty() && !joined.back().empty() && (title[0] == '(' || title[0] == '['))
        joined.back() += " " + title;
      else
        joined.push_back(title);
    return joined;
  }

  bool starts_with_spreadsheet_error(const std::string_view row)
  {
    // Error names depend on the language, but all are in capitals and most end in ! or ?.
    const std::string_view cell = row.substr(0, row.find_first_of(" \t,;|"));
    const bool is_shouted =
      cell.size() > 2 && cell[0] == '#' &&
      cell.find_first_of("abcdefghijklmnopqrstuvwxyz") == std::string_view::npos;
    return is_shouted &&
           (cell.back() == '!' || cell.back() == '?' || cell == "#N/A" || cell == "#NV");
  }

  std::string column_name(std::string_view cell)
  {
    cell.remove_prefix(std::min(cell.size(), cell.find_first_not_of("#% ")));
    std::string name = folded(title_without_unit(cell));
    std::replace_if(
      name.begin(), name.end(), [](const char c) { return c == ' ' || c == '-'; }, '_');
    return name;
  }
} // namespace cloak
