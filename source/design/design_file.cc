#include <cloak/base/errors.h>
#include <cloak/design/design_file.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/table_reader.h>
#include <cloak/formats/text_file.h>

namespace cloak
{
  namespace
  {
    constexpr std::size_t largest_design_file = std::size_t(1) << 31U;

    Point point_in(TableReader &row, const std::string &suffix, const int dimension)
    {
      Point position;
      for (int d = 0; d < dimension; ++d)
        position[d] = row.number("xyz"[d] + suffix);
      if (dimension == 2 && row.has("z" + suffix) && row.number("z" + suffix) != 0)
        throw InputError(
          row.place() +
          ": z is not 0, so this is a design in 3D. Set Dimension = 3, or use a 2D design.");
      return position;
    }

    double parameter_in(TableReader &row, const GradedMaterial &material)
    {
      const double value = row.number(row.has("tau") ? "tau" : "parameter");
      if (const auto [least, most] = material.sensible_values(); value < least || value > most)
        throw InputError(text(row.place(), ": tau = ", value, " lies far outside ", material.source,
                              ", which reaches from ", material.range->first, " to ",
                              material.range->second, "."));
      return value;
    }

    double tau_in(TableReader &row, const double sound_speed, std::optional<double> &first_host)
    {
      const double largest_tau = GradedMaterial().sensible_values().second;
      const double speed = row.has("sound_speed") ? row.number("sound_speed") : sound_speed;
      if (speed <= 0)
        throw InputError(text(row.place(), ": sound_speed = ", speed, " must be above 0."));
      const double value = row.has("tau") ? row.number("tau") : std::log(sound_speed / speed);
      if (std::abs(value) > largest_tau)
        throw InputError(text(row.place(), ": tau = ", value, " is beyond ±", largest_tau,
                              ". The sound speed is the host's times exp(-tau): check the units."));
      if (row.has("tau") && row.has("sound_speed"))
      {
        // The file may come from another host medium, but all of its rows must imply the same one.
        const double implied_host = std::log(speed) + value;
        if (!first_host)
          first_host = implied_host;
        if (std::abs(implied_host - *first_host) > 0.02)
          throw InputError(
            row.place() +
            ": tau and sound_speed disagree, so one of them was edited. Remove the other column." +
            (row.has("density") ? " If tau is a table's parameter, set Design/Material = table."
                                : ""));
      }
      return value;
    }

    /// Returns how many corners the header names.
    int check_header(const TableReader &header, const int dimension, const bool is_of_table)
    {
      const std::string place = header.place();
      if (is_of_table && !header.has("tau") && !header.has("parameter"))
        throw InputError(place + ": with Design/Material = table, the header needs a column tau "
                                 "for the table's parameter.");
      if (!is_of_table && !header.has("tau") && !header.has("sound_speed"))
        throw InputError(
          place + ": the header needs a column tau or sound_speed." +
          (header.has("part") ? " For a parts.csv, set Design/Material = solid parts." : ""));
      if (dimension == 3 && !header.has("z"))
        throw InputError(place + ": the header has no column z, which a design in 3D needs.");
      const int n_corners = header.has("x0") ? (dimension == 2 ? 4 : 8) : 0;
      for (int corner = 0; corner < n_corners; ++corner)
        for (int d = 0; d < dimension; ++d)
          if (const std::string name = "xyz"[d] + std::to_string(corner); !header.has(name))
            throw InputError(text(place, ": the header has x0 but no ", name, ". Give all ",
                                  n_corners, " corners, or none."));
      return n_corners;
    }
  } // namespace

  DesignFile parse_design(const std::string &content, const std::string &path, const int dimension,
                          const double sound_speed, const GradedMaterial &material)
  {
    const bool is_of_table = material.range.has_value();
    TableReader table(content, path, is_of_table ? "x,y,tau" : "x,y,tau or x,y,sound_speed");
    const int n_corners = check_header(table, dimension, is_of_table);
    DesignFile design;
    std::optional<double> first_host;
    while (table.next_row())
    {
      design.centres.push_back(point_in(table, "", dimension));
      design.tau.push_back(is_of_table ? parameter_in(table, material)
                                       : tau_in(table, sound_speed, first_host));
      if (table.has("sound_speed"))
        design.sound_speeds.push_back(table.number("sound_speed"));
      if (table.has("density"))
        design.densities.push_back(table.number("density"));
      for (int corner = 0; corner < n_corners; ++corner)
        design.corners.push_back(point_in(table, std::to_string(corner), dimension));
    }
    if (design.tau.empty())
      throw InputError(table.place() + ": no rows follow the header.");
    return design;
  }

  DesignFile read_design_file(const std::string &path, const int dimension,
                              const double sound_speed, const GradedMaterial &material)
  {
    const std::string bytes = read_input_file(
      path, "design file", largest_design_file,
      "Give a table in plain text (CSV) instead, with the columns x, y and tau or sound_speed.");
    return parse_design(decode_text(bytes, path), path, dimension, sound_speed, material);
  }
} // namespace cloak
