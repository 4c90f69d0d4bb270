#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/parts/edge_map.h>
#include <cloak/parts/edge_sampler.h>
#include <cloak/parts/solid_parts.h>
#include <cloak/parts/topology_map.h>

namespace cloak
{
  void SolidParts::build(const Polygons &new_parts)
  {
    if (as_built && new_parts == parts)
      return;
    parts = new_parts;
    as_built.emplace(model, planner, Layout(footprint, parts, scales.fitted.cloak_size),
                     scales.fitted, model.physics.without_material());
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

  Assessment SolidParts::assess_as_built(std::vector<std::string> &warnings)
  {
    const ObjectiveSettings &objective = model.settings.objective;
    if (!objective.uses_noise() || parts.empty())
      return assess();
    EdgeSampler edges(model, fixed_grid, built());
    if (objective.uses_samples() || edges.mesh_motion().reaches_rim())
    {

      warnings.push_back(text(
        "The mean and the variance come from a mesh that blurs the parts' edges, since ",
        objective.uses_samples() ? "they are taken from samples" : "a part touches the cloak's rim",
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
    RiskObjective &risk = model.risk();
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
    const std::uint64_t seed = model.settings.noise.seed;
    TopologyMap topology(model.space(), scales);
    topology.set_stage(2, 10);
    const Vector grey = topology.start(TopologyMap::thin_grey, 0.2, seed);
    Vector m = built().layout.signed_distances(model.space().points());
    correct(m);
    // With no parts there is no edge to move, so grey material stands in.
    if (parts.empty())
      m = topology.material(grey);
    std::vector<DerivativeCheck> checks =
      check_wave_derivatives(model.waves(), model.noise(), m, scales.band, seed);

    const auto check =
      [&](const std::string &name, DesignMap &map, const Vector &x, const double size)
    {
      model.risk().forget_subspaces();
      DesignObjective objective(model.waves(), model.risk(), map);
      checks.push_back(check_gradient(name, objective, Numbering(), x, size, seed));
    };
    if (grey.size() > 0)
      check("gradient of the objective in the topology", topology, grey, 1);
    if (const Polygons outlines = scales.rules->tidied(parts); !outlines.empty())
    {
      EdgeMap edges(model.space().points(), outlines, *scales.rules, scales.feature, scales.band);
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
    const Symmetry &symmetry = footprint.domain.symmetry();
    const Support &support = scales.rules->support;
    const auto is_free = [&](const Polygon &loop, const int edge)
    {
      // About an axis the section has each ring twice.
      Polygon ends{loop[edge], next(loop, edge)};
      for (Point &end : ends)
        end[1] = footprint.domain.is_axial() ? std::abs(end[1]) : end[1];
      return !support.is_contact(ends, 0);
    };
    const Widths widths =
      narrowest(symmetry.section(outlines),
                footprint.domain.has_floor() ? footprint.obstacle_and_ground()
                                             : symmetry.section(footprint.obstacle),
                is_free);
    return {separate, widths, footprint.obstacle, footprint.envelope};
  }

  ErrorEstimate SolidParts::estimate_error(const SolvePlan &plan, const bool with_indicators)
  {
    WaveSet &waves = built().waves();
    std::optional<EdgeSampler> edges;
    const bool has_moments = model.settings.objective.uses_noise() &&
                             !edges.emplace(model, fixed_grid, built()).mesh_motion().reaches_rim();
    const auto probe = [&](const DerivativeFactory &derivatives_of)
    {
      return has_moments ? moment_probe(model.settings.objective, model.noise(), derivatives_of)
                         : MomentProbe();
    };
    Matrix figures = wave_figures(waves, probe(
                                           [&](Frequency &frequency, const int source)
                                           {
                                             int place = 0;
                                             while (&waves.frequencies[place] != &frequency)
                                               ++place;
                                             return edges->derivatives(place, source);
                                           }));
    edges.reset();

    const auto space = model.discretize_on(built().grid(), built().resolution.degree + 1,
                                           built().physics, plan, has_moments);
    std::optional<EdgeNoise> noise;
    if (has_moments)
      noise.emplace(model.space(), fixed_grid.lattice(2, true), *space,
                    built().grid().lattice(1, true), built().layout);
    const MomentProbe richer_probe = probe([&](Frequency &frequency, const int source)
                                           { return noise->derivatives(frequency, source); });
    return cloak::estimate_error(waves, std::move(figures),
                                 {*space, built().physics, plan, {}, richer_probe},
                                 with_indicators);
  }
} // namespace cloak
