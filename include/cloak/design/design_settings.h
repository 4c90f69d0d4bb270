#pragma once

#include <cloak/material/graded_material.h>
#include <cloak/optimize/optimizer_settings.h>
#include <cloak/parameters/expression.h>

namespace cloak
{
  /// What is designed, and the design that the user gave.
  struct DesignSettings
  {
    void declare_parameters(ParameterValues &values);
    void parse_parameters(ParameterValues &values, MaterialHost host);

    /// `ranks_layouts` says whether a search among layouts of solid parts is worth its cost.
    OptimizerDefaults optimizer_defaults(int mesh_dimension, bool ranks_layouts) const;

    MaterialType type;
    /// Solid parts stand in the host, so their `material` is the host's.
    bool has_solid_parts = false;
    GradedMaterial material;
    double attenuation = 0;
    /// Whether the user wrote an expression or a file.
    bool is_given = false;
    Expression expression;
    std::string file;
    double random_deviation = 0;
    double feature_size = 0;
    /// This starts a message about the feature size.
    std::string feature_size_source;
    std::optional<double> part_height;
    bool connected = false;
    double kerf = 0;
    std::optional<double> base_thickness;
    bool two_materials = false;
    int threshold_stages = 7;
  };
} // namespace cloak
