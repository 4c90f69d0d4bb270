#pragma once

#include <cloak/design/part_scales.h>
#include <cloak/driver/as_built.h>
#include <cloak/output/results.h>

namespace cloak
{
  /// Judges solid parts on two meshes. One follows their edges, and gives the truth. The fixed one
  /// gives the derivatives, once its observed fields are corrected by the first.
  class SolidParts
  {
  public:
    SolidParts(Model &fixed, const ResourcePlanner &resource_planner, const Footprint &geometry,
               const PartScales &part_scales)
      : model(fixed), footprint(geometry), scales(part_scales), planner(resource_planner)
    {
    }

    /// Meshes and solves these parts, unless they are the last ones.
    void build(const Polygons &new_parts);
    AsBuilt &built() { return as_built.value(); }

    /// Sets the fixed mesh's material, which must stand for the built parts, and corrects it.
    void correct(const Vector &m);

    /// Of the built parts, with eigenvalues from a fresh double pass.
    Assessment assess();
    std::vector<DerivativeCheck> check_derivatives();

    PartsRecord record(const Polygons &outlines) const;
    std::vector<std::string> doubts(const PartsRecord &exported) const;

    Model &model;
    const Footprint &footprint;
    const PartScales &scales;

  private:
    const ResourcePlanner &planner;
    Polygons parts;
    std::optional<AsBuilt> as_built;
  };
} // namespace cloak
