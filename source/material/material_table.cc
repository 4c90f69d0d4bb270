#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/table_reader.h>
#include <cloak/formats/text_file.h>
#include <cloak/material/material_table.h>
#include <cloak/material/surroundings.h>
#include <cloak/material/table_law.h>

#include "material_units.h"

#include <algorithm>

namespace cloak
{
  namespace
  {
    /// Returns the names of the columns that mean nothing here.
    std::vector<std::string> check_table_header(const TableReader &header)
    {
      if (!header.has("parameter"))
        throw InputError(
          header.place() +
          ": the header needs a column parameter, which is what the design chooses.");
      std::vector<std::string> unused;
      for (const auto &[name, index] : header.names())
      {
        if (name.empty() || name == "parameter" || name == "density" || name == "sound_speed" ||
            name == "attenuation")
          continue;
        for (const char *word : {"loss", "damp", "atten", "absor", "imag"})
          if (!header.has("attenuation") && (name == "eta" || name.find(word) != std::string::npos))
            throw InputError(text(header.place(), ": the column ", excerpt(name),
                                  " would be left out. Call it attenuation if it is the factor eta "
                                  "in the wavenumber's 1 + i eta."));
        unused.push_back(name);
      }
      return unused;
    }

    void check_order(const std::vector<double> &parameters, const std::vector<std::string> &places)
    {
      std::size_t rises = 0;
      for (std::size_t i = 1; i < parameters.size(); ++i)
        rises += parameters[i] > parameters[i - 1] ? 1 : 0;
      const double sign = 2 * rises + 1 >= parameters.size() ? 1 : -1;
      const double least_step = 1e-9 * std::abs(parameters.back() - parameters.front());
      for (std::size_t i = 1; i < parameters.size(); ++i)
        if (!(sign * (parameters[i] - parameters[i - 1]) > least_step))
          throw InputError(
            text(places[i], ": parameter = ", parameters[i], " follows ", parameters[i - 1],
                 ", so the rows are out of order. Sort them, and give each value once."));
    }

    /// Whether 1,480 is a thousand times 1.48 shows in the sound speeds, which are near the host's.
    char thousands_mark_of(TableReader reader, const double speed_factor)
    {
      const auto is_plausible = [&](const double speed)
      { return std::abs(std::log(speed * speed_factor)) < std::log(20.); };
      while (reader.next_row())
        for (const char mark : {',', '.'})
        {
          const std::string entry = reader.cell("sound_speed");
          const auto grouped = parse_grouped(entry, mark);
          if (grouped && is_plausible(*grouped) &&
              !is_plausible(parse_number(entry, true).value_or(0)))
            return mark;
        }
      return 0;
    }

    double nearest_to_host(const MaterialTable &table)
    {
      const auto distance = [](const Fluid &row)
      { return std::hypot(std::log(row.density), std::log(row.sound_speed), row.attenuation); };
      const auto nearest =
        std::min_element(table.rows.begin(), table.rows.end(),
                         [&](const Fluid &a, const Fluid &b) { return distance(a) < distance(b); });
      return table.parameters[nearest - table.rows.begin()];
    }

    constexpr const char *table_key = "Design/Material table";

    void declare_table(ParameterValues &values)
    {
      values.declare_entry(table_key, "", Pattern::path(),
                           "A CSV file with the columns parameter, density, sound_speed and, "
                           "optionally, attenuation.");
    }

    GradedMaterial parse_table(const ParameterValues &values, const MaterialHost &host)
    {
      const std::string path = values.text_of(table_key);
      if (path.empty())
        values.refuse("Design/Material", "this needs Design/Material table.");
      const std::string bytes = read_input_file(path, "material table", std::size_t(64) << 20U,
                                                "Give a table in plain text (CSV) instead, with "
                                                "the columns parameter, density and sound_speed.");
      const MaterialTable table = parse_material_table(decode_text(bytes, path), path, host);
      if (table.has_attenuation && host.attenuation > 0)
        values.refuse("Design/Attenuation",
                      "the table has a column attenuation. Leave out one or the other.");

      GradedMaterial material{make_table_law(table), "the table's material",
                              std::pair(table.parameters.front(), table.parameters.back()),
                              table_key};
      read_bounds_in_range(values, material);
      material.zero = nearest_to_host(table);
      material.findings.notes = {text("Material table: ", table.rows.size(), " rows from ",
                                      table.parameters.front(), " to ", table.parameters.back(),
                                      ", of which ", material.zero, " is nearest the host")};
      for (const std::string &note : table.notes)
        material.findings.notes.push_back("  " + note);
      material.findings.warnings = table_warnings(table);
      return material;
    }
  } // namespace

  MaterialTable parse_material_table(const std::string &content, const std::string &path,
                                     const MaterialHost &host)
  {
    constexpr std::size_t most_rows = 100000;
    TableReader reader(content, path, "parameter,density,sound_speed", {"density", "sound_speed"});
    const MaterialUnits units(reader, host);
    MaterialTable table{{}, {}, reader.has("attenuation"), check_table_header(reader), units.notes};
    if (const char mark = thousands_mark_of(reader, units.speed_factor))
    {
      reader.set_thousands_mark(mark);
      table.notes.push_back(text("Its sound speeds show that '", mark, "' separates thousands"));
    }
    std::vector<std::string> places;
    while (reader.next_row())
    {
      if (places.size() == most_rows)
        throw InputError(text(reader.place(), ": this is past the limit of ", most_rows, " rows."));
      places.push_back(reader.place());
      table.parameters.push_back(reader.number("parameter"));
      const double density = reader.number("density");
      const double speed = reader.number("sound_speed");
      table.rows.push_back(units.fluid(
        density, speed, table.has_attenuation ? reader.number("attenuation") : host.attenuation));
      if (const std::string fault = fault_of(table.rows.back()); !fault.empty())
        throw InputError(reader.place() + ": " + fault);
      if (const double size = std::abs(table.parameters.back());
          size > 1e30 || (size > 0 && size < 1e-30))
        throw InputError(reader.place() +
                         ": the parameter is too large or too small. Give it in another unit.");
    }
    if (places.size() < 2)
      throw InputError(reader.place() + ": at least two rows must follow the header.");
    check_order(table.parameters, places);
    if (table.parameters[0] > table.parameters[1])
    {
      std::reverse(table.parameters.begin(), table.parameters.end());
      std::reverse(table.rows.begin(), table.rows.end());
    }
    return table;
  }

  MaterialType table_material_type()
  {
    return {"table", declare_table, parse_table};
  }
} // namespace cloak
