#include "material_units.h"

#include <cloak/base/dense.h>
#include <cloak/base/errors.h>
#include <cloak/base/text.h>
#include <cloak/formats/units.h>

#include <map>

namespace cloak
{
  namespace
  {
    using UnitsInSI = std::map<std::string, double>;

    bool is_no_unit(const std::string &plain)
    {
      for (const char *word : {"", "-", "–", "1", "none", "dimensionless", "eta", "η"})
        if (plain == word)
          return true;
      return false;
    }

    /// Returns the factor that converts a column to the host's unit.
    double factor_of(const TableReader &header, const char *column, const UnitsInSI &known,
                     const double of_host, std::vector<std::string> &notes)
    {
      const std::string stated = header.unit(column);
      const auto found = known.find(plain_unit(stated));
      if (found == known.end() || of_host == 0)
      {
        if (!is_no_unit(plain_unit(stated)))
          notes.push_back(text("The ", column, " in ", excerpt(stated),
                               " is taken to have the unit of the host's"));
        return 1;
      }
      if (found->second != of_host)
        notes.push_back(text("The ", column, " in ", excerpt(stated), " is multiplied by ",
                             found->second / of_host, ", to give the unit of the host's"));
      return found->second / of_host;
    }
  } // namespace

  MaterialUnits::MaterialUnits(const TableReader &header, const MaterialHost &host)
  {
    static const UnitsInSI speeds{{"m/s", 1},       {"ms-1", 1},     {"m/sec", 1},
                                  {"km/s", 1e3},    {"kms-1", 1e3},  {"mm/us", 1e3},
                                  {"cm/s", 1e-2},   {"mm/s", 1e-3},  {"ft/s", 0.3048},
                                  {"in/s", 0.0254}, {"in/us", 25400}};
    static const UnitsInSI densities{{"kg/m3", 1},    {"kgm-3", 1},          {"g/l", 1},
                                     {"g/cm3", 1e3},  {"gcm-3", 1e3},        {"g/cc", 1e3},
                                     {"g/ml", 1e3},   {"kg/l", 1e3},         {"kg/dm3", 1e3},
                                     {"t/m3", 1e3},   {"g/mm3", 1e6},        {"kg/mm3", 1e9},
                                     {"t/mm3", 1e12}, {"lb/ft3", 16.018463}, {"lb/in3", 27679.905}};
    speed_factor =
      factor_of(header, "sound_speed", speeds, unit_of_speed(host.medium, host.unit), notes) /
      host.medium.sound_speed;
    density_factor =
      factor_of(header, "density", densities, unit_of_density(host.medium, host.unit), notes) /
      host.medium.density;
    read_attenuation(header, host);
  }

  void MaterialUnits::read_attenuation(const TableReader &header, const MaterialHost &host)
  {
    const std::string stated = header.unit("attenuation");
    const std::string plain = plain_unit(stated);
    if (is_no_unit(plain))
      return;
    const std::string start = text(header.place(), ": the attenuation is in ", excerpt(stated));
    const std::string remedy = "Give it without a unit, as eta in the wavenumber k (1 + i eta), "
                               "where eta is the loss in nepers a radian.";
    const std::size_t slash = std::min(plain.find('/'), plain.size());
    const std::string loss = plain.substr(0, slash);
    const std::string per = plain.substr(std::min(slash + 1, plain.size()));
    const double nepers = loss == "db"                      ? std::log(10.) / 20
                          : loss == "np" || loss == "neper" ? 1
                                                            : 0;
    const auto length = length_unit_named(per);
    if (plain == "%")
      attenuation_factor = 0.01;
    else if (nepers > 0 && (per == "λ" || per == "lambda" || per == "wavelength"))
      attenuation_factor = nepers / (2 * pi);
    else if (nepers == 0 || !length)
      throw InputError(start + ", which cannot be converted. " + remedy);
    else if (host.unit.name.empty() || !host.frequency)
      throw InputError(
        start +
        ". That can be converted only with Geometry/Length unit, and for a single frequency. " +
        remedy);
    else
    {
      const double wavenumber = 2 * pi * *host.frequency / host.medium.sound_speed;
      attenuation_factor = nepers * host.unit.metres / length->metres / wavenumber;
      is_per_length = true;
    }
    notes.push_back(text("The attenuation in ", excerpt(stated), " is converted to eta"));
  }

  Fluid MaterialUnits::fluid(const double density, const double sound_speed,
                             const double attenuation) const
  {
    const double speed = speed_factor * sound_speed;
    return {density_factor * density, speed,
            attenuation_factor * attenuation * (is_per_length ? speed : 1)};
  }
} // namespace cloak
