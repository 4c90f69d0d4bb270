#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace cloak
{
  /// The further forms that a kind of table may have.
  struct TableForms
  {
    /// Other titles of columns, as column_name() gives them, and the names that they stand for.
    std::map<std::string, std::string> aliases = {};
    /// Whether a table of just two columns of numbers may do without a header that names them.
    bool keys_are_implied = false;
  };

  /// Reads a table with named columns, row by row. The table may have a title, comments, a row of
  /// units, any separator and either decimal mark.
  class TableReader
  {
  public:
    /// The header is the first line that has both `keys`. The decoded text must outlive the reader.
    /// If there is no header, the error message suggests `example`.
    TableReader(const std::string &content, std::string file_path, const std::string &example,
                const std::array<const char *, 2> &keys = {"x", "y"}, TableForms accepted = {});

    bool has(const std::string &column) const { return columns.count(column) > 0; }
    const std::map<std::string, int> &names() const { return columns; }

    /// Returns the unit from the column's title or from the row of units, or an empty string.
    std::string unit(const std::string &column) const;

    /// Declares the separator of thousands, without which 1,480 or 1.480 has two readings.
    void set_thousands_mark(const char mark) { thousands_mark = mark; }

    /// Moves to the next row with data. After the last, it returns false and goes back to the top.
    bool next_row();
    std::string cell(const std::string &column) const;
    double number(const std::string &column);

    /// Returns the numbers of the lines that are comments, but would be rows if the sign # belonged
    /// to their first cell.
    std::vector<int> commented_rows() const;

    /// Returns the file and line of the current row or, before the first row, of the header.
    std::string place() const { return path + ", line " + std::to_string(line + 1); }

  private:
    /// Returns a column name that the header has twice, or an empty string.
    std::string read_header();
    void read_row_of_units();
    bool imply_header();
    bool has_plain_decimal_comma() const;

    std::string path;
    std::array<const char *, 2> key_columns;
    TableForms forms;
    std::vector<std::string_view> lines;
    /// An implied header may come before the first line.
    int header = 0;
    int line = 0;
    char separator = ',';
    int width = 0;
    std::map<std::string, int> columns;
    std::vector<std::string> units;
    std::vector<std::string> cells;
    char thousands_mark = 0;
    bool seen_comma = false;
    bool seen_point = false;
  };

  /// Parses a number whose digits are grouped in threes by this mark, as in 12,345.6.
  std::optional<double> parse_grouped(std::string_view entry, char mark);
} // namespace cloak
