// The units that the columns of a material table state.
#pragma once

#include <cloak/formats/table_reader.h>
#include <cloak/material/material_table.h>

namespace cloak
{
  /// Takes a row of a material table to the host's units.
  class MaterialUnits
  {
  public:
    /// Refuses a unit that it cannot convert.
    MaterialUnits(const TableReader &header, const MaterialHost &host);

    Fluid fluid(double density, double sound_speed, double attenuation) const;

    /// This factor turns the column's speeds into multiples of the host's.
    double speed_factor = 1;
    std::vector<std::string> notes;

  private:
    void read_attenuation(const TableReader &header, const MaterialHost &host);

    double density_factor = 1;
    double attenuation_factor = 1;
    /// A loss per length is worth more of η where the material's wavelength is longer.
    bool is_per_length = false;
  };
} // namespace cloak
