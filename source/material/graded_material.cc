#include <cloak/base/errors.h>
#include <cloak/material/material_table.h>
#include <cloak/material/surroundings.h>

namespace cloak
{
  namespace
  {
    void declare_sound_speed(ParameterValues &values)
    {
      values.declare_entry("Design/Lowest sound speed", "", Pattern::above(0),
                           "The lowest sound speed in the cloak. It replaces Upper bound.");
      values.declare_entry("Design/Highest sound speed", "", Pattern::above(0),
                           "The highest sound speed in the cloak. It replaces Lower bound.");
    }

    GradedMaterial parse_sound_speed(const ParameterValues &values, const MaterialHost &host)
    {
      const auto bound =
        [&](const std::string &key, const std::string &speed_key, const double usual)
      {
        const bool is_speed = values.is_given(speed_key);
        const double tau = is_speed ? std::log(host.medium.sound_speed / values.number(speed_key))
                                    : values.optional_number(key).value_or(usual);
        if (std::abs(tau) > 5)
          values.refuse(
            is_speed ? speed_key : key,
            is_speed
              ? "this is more than a factor of 148 from Waves/Sound speed. Check the units. " +
                  speed_advice(host.medium, values.text_of("Geometry/Length unit"))
              : "the value must be from -5 to 5.");
        return tau;
      };
      GradedMaterial material{std::make_shared<SoundSpeedLaw>(host.attenuation)};
      material.lower_bound =
        bound("Design/Lower bound", "Design/Highest sound speed", -usual_bound);
      material.upper_bound = bound("Design/Upper bound", "Design/Lowest sound speed", usual_bound);
      return material;
    }
  } // namespace

  std::vector<MaterialType> &material_types()
  {
    static std::vector<MaterialType> types{{"sound speed", declare_sound_speed, parse_sound_speed},
                                           table_material_type()};
    return types;
  }

  void read_bounds_in_range(const ParameterValues &values, GradedMaterial &material)
  {
    for (const char *key : {"Design/Lowest sound speed", "Design/Highest sound speed"})
      if (values.is_given(key))
        values.refuse(
          key, "this material is bounded in its parameter. Use Lower bound and Upper bound.");
    const double first = material.range.value().first;
    const double last = material.range->second;
    const auto bound = [&](const char *key, const double end)
    {
      const double value = values.optional_number(key).value_or(end);
      if (value < first || value > last)
        values.refuse(key, text(material.source, " reaches only from ", first, " to ", last,
                                ". Leave this blank for its end."));
      return value;
    };
    material.lower_bound = bound("Design/Lower bound", first);
    material.upper_bound = bound("Design/Upper bound", last);
    material.scale = material.upper_bound - material.lower_bound;
  }
} // namespace cloak
