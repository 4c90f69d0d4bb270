#pragma once

#include <cloak/output/results.h>
#include <cloak/parts/as_built.h>
#include <cloak/parts/edge_map.h>
#include <cloak/parts/part_scales.h>
#include <cloak/wave/error_estimator.h>

namespace cloak
{
  /// Judges solid parts on two meshes. One follows their edges, and gives the truth. The fixed one
  /// gives the derivatives, once its observed fields are corrected by the first. Every function
  /// that meshes or solves is collective on all ranks.
  class SolidParts
  {
  public:
    SolidParts(Model &fixed, const Grid<2> &fixed_mesh, const MemoryPlanner &resource_planner,
               const Footprint &geometry, const PartScales &part_scales);

    /// Meshes and solves these parts with the mean of the error, unless they are the last ones.
    void build(const Polygons &new_parts);
    AsBuilt &built() { return as_built.value(); }
    /// Returns the last parts without that mean.
    Layout as_drawn() const { return {footprint, parts, scales.fitted.cloak_size}; }

    /// Returns the model's noise, joined with the built parts' placement and rotation.
    const JoinedInputs *noise();
    /// Returns the risk under that noise. Both last until other parts are built, or the band gets
    /// more frequencies.
    RiskObjective &risk();

    /// Returns the map that moves these outlines' edges by at most the limit.
    EdgeMap edge_map(const Polygons &outlines, double limit) const;

    /// Calls `resolve`, which is Run::resolve_band, for the built parts, and solves them again if
    /// it must.
    bool resolve_band(const std::function<bool(WaveSet &)> &resolve)
    {
      if (!resolve(built().waves()))
        return false;
      own_risk.reset();
      built().solve();
      return true;
    }

    /// Sets the fixed mesh's material, which must stand for the built parts, and corrects it.
    void correct(const Vector &m);

    /// Assesses the built parts as the optimizer does, with eigenvalues from a fresh double pass.
    Assessment assess();

    /// Assesses them with the derivatives in the noise from the mesh that follows the edges. The
    /// fixed mesh blurs the edges, which can make the variance of a slender part wrong by any
    /// factor. With a part on the rim or a sampled objective, it calls assess() and adds a warning.
    Assessment assess_as_built(std::vector<std::string> &warnings);
    std::vector<DerivativeCheck> check_derivatives();

    /// Returns the outlines sorted into parts, with their narrowest widths, for export.
    PartsRecord record(const Polygons &outlines) const;
    /// Solves the built parts again at one degree higher.
    ErrorEstimate estimate_error(const SolvePlan &plan, bool with_indicators);

    Model &model;
    const Footprint &footprint;
    const PartScales &scales;

  private:
    Assessment
    assess_by(const std::function<RiskEvaluation(RiskObjective &, const Vector &m)> &evaluate);

    const Grid<2> &fixed_grid;
    const MemoryPlanner &planner;
    Polygons parts;
    /// The mean of the error, at the fixed mesh's points.
    Vector mean_error;
    std::optional<AsBuilt> as_built;
    std::unique_ptr<JoinedInputs> own_noise;
    std::optional<RiskObjective> own_risk;
  };
} // namespace cloak
