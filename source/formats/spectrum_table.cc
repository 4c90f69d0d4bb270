#include <cloak/base/errors.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/spectrum_table.h>
#include <cloak/formats/table_reader.h>
#include <cloak/formats/text_file.h>
#include <cloak/formats/units.h>

namespace cloak
{
  namespace
  {
    /// Returns the hertz in the unit of the table's frequencies.
    double hertz_in_unit(const TableReader &table)
    {
      const std::string symbol = plain_unit(table.unit("frequency"));
      for (const auto &[name, hertz] :
           {std::pair("", 1.), {"-", 1}, {"hz", 1}, {"1/s", 1}, {"khz", 1e3}, {"mhz", 1e6}})
        if (symbol == name)
          return hertz;
      throw InputError(text(table.place(), ": the frequency has the unit ",
                            excerpt(table.unit("frequency")), ". Give it in Hz, kHz or MHz."));
    }
  } // namespace

  std::map<double, double> read_spectrum_table(const std::string &path, Findings &findings)
  {
    constexpr std::size_t largest_file = 1 << 24;
    const std::string content =
      decode_text(read_input_file(path, "spectrum", largest_file, "Save it as CSV."), path);
    TableForms forms{{{"f", "frequency"}, {"freq", "frequency"}}, true};
    for (const char *title : {"l", "lp", "spl", "db", "psd"})
      forms.aliases[title] = "level";
    TableReader table(content, path, "frequency,level", {"frequency", "level"}, forms);
    const double hertz = hertz_in_unit(table);
    if (const std::string symbol = plain_unit(table.unit("level"));
        !symbol.empty() && symbol.rfind("db", 0) != 0)
      throw InputError(text(table.place(), ": the level has the unit ",
                            excerpt(table.unit("level")), ". Give it in dB."));
    for (const auto &[title, place] : table.names())
      if (!title.empty() && title != "frequency" && title != "level")
        findings.warnings.push_back(text(path, ": a spectrum has only frequency and level, so ",
                                         excerpt(title), " is left out."));

    constexpr double widest_level = 1000;
    std::map<double, double> levels;
    while (table.next_row())
    {
      const double frequency = hertz * table.number("frequency");
      const double level = table.number("level");
      if (frequency < 0 || std::abs(level) > widest_level)
        throw InputError(text(table.place(),
                              ": a frequency may not be negative, and a level must "
                              "lie within ±",
                              widest_level, " dB."));
      if (const auto [known, is_new] = levels.emplace(frequency, level);
          !is_new && known->second != level)
        throw InputError(text(table.place(), ": the frequency ", frequency,
                              " has another level in an earlier row."));
    }
    if (levels.size() < 2)
      throw InputError(path + ": a spectrum needs at least two frequencies.");
    return levels;
  }
} // namespace cloak
