#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/design/edge_map.h>
#include <cloak/design/topology_map.h>
#include <cloak/driver/edge_sampler.h>
#include <cloak/driver/solid_parts.h>
#include <cloak/formats/units.h>
#include <cloak/geometry/profiles.h>

namespace cloak
{
  namespace
  {
    /// What a real bench has that rigid parts in a lossless plane do not.
    void add_bench_doubts(const Parameters &parameters, const double narrowest_gap,
                          std::vector<std::string> &lines)
    {
      if (const double height = parameters.design.part_height;
          !parameters.geometry.is_axial() && height > 0.5001 * parameters.shortest_wavelength())
        lines.push_back(text("Design/Part height = ", height,
                             " is more than half a wavelength, which is ",
                             rounded_text(parameters.shortest_wavelength() / 2),
                             ". Between plates that far apart, waves also travel up and down, and "
                             "the 2D result holds only if the source excites none of them."));

      const LengthUnit &unit = parameters.geometry.unit;
      if (is_liquid(parameters.medium, unit))
      {
        lines.emplace_back(
          "The host's sound speed is that of a liquid such as water, in which no solid is rigid. "
          "Real parts will let sound through and ring, which is not modelled.");
        return;
      }
      // The layer is sqrt(2ν/ω) thick. The wavelength gives ω in air, whatever the unit of time.
      constexpr double air_viscosity = 1.5e-5;
      constexpr double air_speed = 343;
      const double wavelength =
        unit.metres * parameters.medium.sound_speed / as_vector(parameters.waves.frequencies).min();
      const double layer = std::sqrt(air_viscosity * wavelength / (pi * air_speed));
      if (!unit.name.empty() && narrowest_gap * unit.metres < 20 * layer)
        lines.push_back(text(
          "The narrowest gap, of ", rounded_text(narrowest_gap, 3), " ", unit.name,
          ", comes near the viscous boundary layer of air, which is ",
          rounded_text(layer / unit.metres, 2), " ", unit.name,
          " thick on each wall. Its losses are not modelled. Keep gaps 20 times as wide as that."));
    }
  } // namespace

  void SolidParts::build(const Polygons &new_parts)
  {
    if (as_built && new_parts == parts)
      return;
    parts = new_parts;
    as_built.emplace(model, planner, Layout(footprint, parts, scales.fitted.cloak_size),
                     scales.fitted);
  }

  void SolidParts::correct(const Vector &m)
  {
    model.waves().set_material(m);
    built().correct(model.waves());
  }

  Assessment SolidParts::assess()
  {
    return assess_by([](RiskObjective &risk, const Vector &m) { return risk.evaluate(m, false); });
  }

  Assessment SolidParts::assess_as_built(const Grid<2> &fixed_grid,
                                         std::vector<std::string> &doubts)
  {
    const ObjectiveSettings &objective = model.parameters.objective;
    if (objective.approximation == Approximation::deterministic || parts.empty())
      return assess();
    EdgeSampler edges(model, fixed_grid, built());
    if (objective.uses_samples() || edges.mesh_motion().reaches_rim())
    {
      if (model.parameters.validation.samples == 0)
        doubts.push_back(
          text("The mean and the variance come from a mesh that blurs the parts' edges, since ",
               objective.uses_samples() ? "they are taken from samples"
                                        : "a part touches the cloak's rim",
               ". They may be far off. Check them with Validation/Samples."));
      return assess();
    }
    return assess_by(
      [&](RiskObjective &risk, const Vector &m)
      {
        return risk.evaluate(m, [&](const int frequency, const int source)
                             { return edges.derivatives(frequency, source); });
      });
  }

  Assessment SolidParts::assess_by(
    const std::function<RiskEvaluation(RiskObjective &, const Vector &m)> &evaluate)
  {
    const Vector m = built().layout.signed_distances(model.space().points());
    correct(m);
    RiskObjective &risk = model.objective().risk;
    risk.forget_subspaces();
    RiskEvaluation evaluation = evaluate(risk, m);
    risk.forget_subspaces();
    for (int w = 0; w < count(evaluation.waves); ++w)
      evaluation.waves[w].cross_section = built().waves().bare_cross_section()[w];
    return {evaluation.objective.value, 0, evaluation.waves, evaluation.objective.factors,
            evaluation.sampling_error};
  }

  std::vector<DerivativeCheck> SolidParts::check_derivatives()
  {
    const std::uint64_t seed = model.parameters.prior.seed;
    TopologyMap topology(model.space(), scales);
    topology.set_stage(2, 10);
    const Vector grey = topology.start(0.2, seed);
    Vector m = built().layout.signed_distances(model.space().points());
    correct(m);
    // With no parts there is no edge to move, so grey material stands in.
    if (parts.empty())
      m = topology.material(grey);
    std::vector<DerivativeCheck> checks =
      check_wave_derivatives(model.waves(), model.noise(), m, scales.band, seed);

    const auto check =
      [&](const std::string &name, PartsMap &map, const Vector &x, const double size)
    {
      model.objective().risk.forget_subspaces();
      PartsObjective objective(model.waves(), model.objective().risk, map);
      checks.push_back(check_gradient(name, objective, Communicator(), x, size, seed));
    };
    if (grey.size() > 0)
      check("gradient of the objective in the topology", topology, grey, 1);
    if (const Polygons outlines = tidied(parts, scales.room, scales.feature); !outlines.empty())
    {
      EdgeMap edges(model.space().points(), outlines, scales.room, scales.feature, scales.band);
      check("gradient of the objective in the edges", edges, 0. * edges.search_space().mass,
            EdgeMap::full_step);
    }
    return checks;
  }

  PartsRecord SolidParts::record(const Polygons &outlines) const
  {
    // The corners keep their digits and their order, so that parts.csv gives the same mesh again.
    std::vector<Polygons> separate;
    for (const Polygon &loop : outlines)
    {
      if (signed_area(loop) > 0)
        separate.emplace_back();
      separate.back().push_back(loop);
    }
    // The gap in the middle of a ring is its hole's diameter.
    const Widths widths = footprint.domain.is_axial()
                            ? narrowest(united(outlines, mirrored(outlines)),
                                        united(footprint.obstacle, mirrored(footprint.obstacle)))
                            : narrowest(outlines, footprint.obstacle_and_ground());
    return {separate, widths, footprint.obstacle, footprint.envelope};
  }

  std::vector<std::string> SolidParts::doubts(const PartsRecord &exported) const
  {
    const Widths &widths = exported.narrowest;
    const Parameters &parameters = model.parameters;
    std::vector<std::string> lines;
    const double least = std::min(widths.part, widths.gap);
    if (least < 0.99 * parameters.design.feature_size)
      lines.push_back(text("The narrowest ", widths.part < widths.gap ? "part" : "gap", " is ",
                           rounded_text(least, 3),
                           " wide, which is below Design/Minimum feature size."));

    if (parameters.optimizes() && exported.parts.empty())
      lines.emplace_back("The optimizer found no parts that help. Try more Optimizer/Iterations, a "
                         "thicker cloak, or a smaller Design/Minimum feature size.");

    add_bench_doubts(parameters, widths.gap, lines);
    return lines;
  }
} // namespace cloak
