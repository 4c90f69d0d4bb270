#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/design/design_settings.h>

namespace cloak
{
  namespace
  {
    constexpr const char *solid_parts_name = "solid parts";

    void refuse_settings_of_others(const ParameterValues &values, const MaterialType &chosen)
    {
      for (const MaterialType &other : material_types())
      {
        ParameterValues own;
        if (other.name != chosen.name && other.declare_parameters)
          other.declare_parameters(own);
        for (const Declaration &entry : own.declarations())
          if (values.is_changed(entry.key))
            values.refuse(entry.key, "this is read only with Material = " + other.name + ".");
      }
    }
  } // namespace

  void DesignSettings::declare_parameters(ParameterValues &values)
  {
    Choices<MaterialType> types = choices_of(material_types());
    types.emplace_back(solid_parts_name, material_types().front());
    values.add_choice(
      "Design/Material", &type, types,
      "What is designed: a field of sound speed at the host's density, a field of a table's "
      "parameter, or rigid parts in the host (2D, or rings with axial symmetry).");
    values.declare_entry("Design/Expression", "", Pattern::text(),
                         "A formula for tau(x, y, z) at the cells' centres, which is the start or "
                         "the design that is evaluated. The cloak's sound speed is the host's "
                         "times exp(-tau); or tau is a table's parameter; or solid parts are where "
                         "it is above 0. Blank: 0, but an optimization searches for its start.");
    values.add_parameter("Design/File", &file, Pattern::path(),
                         "A design.csv from any mesh; for solid parts, a parts.csv or a DXF "
                         "drawing. It replaces Expression.");
    values.add_parameter("Design/Random deviation", &random_deviation, Pattern::number(0),
                         "White noise of this standard deviation is added to tau on each cell: to "
                         "a start or an Expression, but not to a File that is evaluated.");
    values.declare_entry("Design/Lower bound", "", Pattern::number(),
                         "The least tau that the optimizer may choose. Task = evaluate takes a "
                         "design as it is. Blank: -0.5, or a table's first row.");
    values.declare_entry(
      "Design/Upper bound", "", Pattern::number(),
      "The largest tau that the optimizer may choose. Blank: 0.5, or a table's last row.");
    for (const MaterialType &each : material_types())
      if (each.declare_parameters)
        each.declare_parameters(values);
    values.add_parameter(
      "Design/Minimum feature size", &feature_size, Pattern::number(0),
      "The width of a filter that smooths the optimizer's design; with 0 there is no filter. For "
      "solid parts it is the least width of parts and gaps, and the optimizer keeps to at least "
      "0.07 wavelengths (or an eighth of a thin cloak) anyway.");
    values.add_parameter("Design/Part height", &part_height, Pattern::above(0),
                         "The height of the solid parts in parts.stl and kit/plate.stl. Blank: "
                         "Waves/Plate distance, or else half the shortest wavelength.",
                         OnRestart::free);
    values.add_parameter("Design/Connected", &connected, Pattern::boolean(),
                         "Whether every solid part must join the obstacle or the ground, by necks "
                         "no thinner than the feature size. Given parts are only checked.");
    values.add_parameter(
      "Design/Kerf", &kerf, Pattern::number(0),
      "The width of the cut. The outlines of kit/cut.dxf lie half of it outside the parts.",
      OnRestart::free);
    values.add_parameter("Design/Base thickness", &base_thickness, Pattern::above(0),
                         "The thickness of the base in kit/plate.stl. Blank: the feature size.",
                         OnRestart::free);
    values.add_parameter("Design/Two materials", &two_materials, Pattern::boolean(),
                         "Whether only the materials of the two bounds may remain. Their regions "
                         "are exported for fabrication.");
    values.add_parameter("Design/Threshold stages", &threshold_stages, Pattern::integer(1, 12),
                         "The number of stages that share the iterations for two materials. Each "
                         "doubles the threshold's sharpness.");
    values.add_parameter("Design/Attenuation", &attenuation, Pattern::number(0, 10),
                         "The attenuation eta of the cloak's material, whose wavenumber is "
                         "multiplied by 1 + i eta. The loss factor of its modulus is about 2 eta.");
  }

  void DesignSettings::parse_parameters(ParameterValues &values, MaterialHost host)
  {
    has_solid_parts = values.text_of("Design/Material") == solid_parts_name;
    feature_size_source = values.describe("Design/Minimum feature size");
    if (!two_materials)
      threshold_stages = 1;
    host.attenuation = attenuation;
    material = type.parse_parameters(values, host);
    refuse_settings_of_others(values, type);

    is_given = !file.empty() || values.is_given("Design/Expression");
    const bool evaluates_zero = values.text_of("Task") == "evaluate" && material.range &&
                                material.range->first <= 0 && material.range->second >= 0;
    if (file.empty())
      expression = Expression(is_given ? values.text_of("Design/Expression")
                                       : exact_text(evaluates_zero ? 0 : material.zero),
                              values.describe("Design/Expression"));

    values.resolve("Design/Lower bound", exact_text(material.lower_bound));
    values.resolve("Design/Upper bound", exact_text(material.upper_bound));
    for (const char *key : {"Design/Highest sound speed", "Design/Lowest sound speed",
                            "Design/Lower bound", "Design/Upper bound"})
      if (material.lower_bound >= material.upper_bound && values.is_given(key))
        values.refuse(key, text("the lower bound on tau (", material.lower_bound,
                                ") must be below the upper bound (", material.upper_bound, ")."));
    for (const auto &[key, most] : {std::pair("Design/Random deviation", 1),
                                    {"Uncertainty/Standard deviation", 2},
                                    {"Optimizer/Step limit", 5}})
      if (!has_solid_parts && values.optional_number(key) > most * material.scale)
        values.refuse(key, text("this is in the unit of tau, and must be at most ",
                                most * material.scale, "."));
  }

  OptimizerDefaults DesignSettings::optimizer_defaults(const int mesh_dimension,
                                                       const bool ranks_layouts) const
  {
    // A start costs much more for solid parts, and in 3D.
    if (has_solid_parts)
      return {260, 260, ranks_layouts && !is_given ? 6 : 1, 1};
    return {two_materials ? 30 * threshold_stages : 40, two_materials ? 5 * threshold_stages : 10,
            is_given              ? 1
            : mesh_dimension == 2 ? 6
                                  : 4,
            material.scale};
  }
} // namespace cloak
