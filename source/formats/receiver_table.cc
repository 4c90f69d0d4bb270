#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/receiver_table.h>
#include <cloak/formats/table_reader.h>
#include <cloak/formats/text_file.h>
#include <cloak/formats/units.h>

namespace cloak
{
  namespace
  {
    constexpr std::array<const char *, 3> receiver_axes{"x", "y", "z"};

    /// Returns the factor for each coordinate. One without a unit of its own has that of another.
    Point coordinate_factors(const TableReader &table, const std::string &path,
                             const LengthUnit &unit, Findings &findings)
    {
      std::map<std::string, double> known;
      Point factors;
      for (int d = 0; d < 3; ++d)
      {
        const std::string symbol = table.unit(receiver_axes[d]);
        if (symbol.empty() || symbol == "-")
          continue;
        const std::optional<LengthUnit> stated = length_unit_named(symbol);
        if (!stated)
          throw InputError(text(table.place(), ": ", receiver_axes[d], " has the unit ",
                                excerpt(symbol), ", which is no known length. Use m, cm or mm."));
        if (known.count(stated->name) == 0)
          known[stated->name] = length_conversion(*stated, unit, "Receivers " + path, findings);
        factors[d] = known[stated->name];
      }
      for (double &factor : factors)
        if (factor == 0)
          factor = known.empty() ? 1 : known.begin()->second;
      return factors;
    }

    void warn_of_left_out(const TableReader &table, const std::string &path, Findings &findings)
    {
      const std::array used{"", "x", "y", "z", "name", "weight"};
      std::vector<std::string> unused;
      for (const auto &[title, place] : table.names())
        if (std::count(used.begin(), used.end(), title) == 0)
          unused.push_back(excerpt(title));
      if (!unused.empty())
        findings.warnings.push_back(
          text(path, ": receivers have only x, y, z, name and weight, so ", joined(unused, ", "),
               unused.size() == 1 ? " is" : " are", " left out."));
      if (const std::vector<int> lines = table.commented_rows(); !lines.empty())
        findings.warnings.push_back(
          text(path, ", line ", lines[0], ": this starts with #, and is left out as a comment",
               lines.size() > 1 ? text(", as are ", lines.size() - 1, " more") : "",
               ". If the sign belongs to a name, put that in quotation marks."));
    }

    /// Returns whether the last row is the line of sums that a spreadsheet adds.
    bool ends_with_sums(const std::vector<ReceiverRow> &rows)
    {
      Point sum;
      for (int i = 0; i + 1 < count(rows); ++i)
        sum += rows[i].position;
      const std::string name = folded(rows.back().name);
      return count(rows) > 2 && norm(sum - rows.back().position) <= 1e-4 * norm(sum) &&
             (name.find("total") != std::string::npos || name.rfind("sum", 0) == 0);
    }
  } // namespace

  std::vector<ReceiverRow> read_receiver_table(const std::string &path, const int space_dimension,
                                               const int mesh_dimension, const LengthUnit &unit,
                                               Findings &findings)
  {
    constexpr std::size_t largest_file = 1 << 24;
    const std::string content = decode_text(
      read_input_file(path, "table of receivers", largest_file, "Save it as CSV."), path);
    TableForms forms{{{"weights", "weight"}}};
    for (const char *title : {"names", "receiver", "label", "microphone", "mic"})
      forms.aliases[title] = "name";
    TableReader table(content, path, "name,x,y", {"x", "y"}, forms);
    const Point factors = coordinate_factors(table, path, unit, findings);
    warn_of_left_out(table, path, findings);
    if (mesh_dimension == 3 && !table.has("z"))
      findings.warnings.push_back(path + " has no column z, so its receivers lie at z = 0.");
    if (const std::string symbol = table.unit("weight"); plain_unit(symbol).rfind("db", 0) == 0)
      throw InputError(table.place() + ": a weight multiplies the squared pressure, and cannot be "
                                       "given in dB.");

    std::vector<ReceiverRow> rows;
    while (table.next_row())
    {
      if (count(rows) == most_receivers)
        throw InputError(
          text(table.place(), ": there may be at most ", most_receivers, " receivers."));
      ReceiverRow &row = rows.emplace_back(
        ReceiverRow{{}, table.has("name") ? table.cell("name") : "", 1, table.place()});
      for (int d = 0; d < 3; ++d)
        if (table.has(receiver_axes[d]) && (d < mesh_dimension || !table.cell("z").empty()))
          row.position[d] = factors[d] * table.number(receiver_axes[d]);
      if (space_dimension == 2 && row.position[2] != 0)
        throw InputError(table.place() + ": z must be 0, since Dimension = 2. The height above a "
                                         "ground is y.");
      if (table.has("weight"))
        row.weight = table.number("weight");
      if (row.weight < 0)
        throw InputError(table.place() + ": a weight may not be negative.");
    }
    if (rows.empty())
      throw InputError(path + ": the table has no receivers below its header.");
    if (ends_with_sums(rows))
    {
      findings.warnings.push_back(rows.back().place +
                                  ": this row is the sum of those above, and is left out. If it is "
                                  "a receiver, give it another name.");
      rows.pop_back();
    }
    return rows;
  }
} // namespace cloak
