#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/parts/edge_map.h>
#include <cloak/parts/edge_sampler.h>
#include <cloak/parts/solid_parts.h>
#include <cloak/parts/topology_map.h>

namespace cloak
{
  namespace
  {
    Vector mean_at(const Expression &mean, const std::vector<Point> &points)
    {
      Vector values(points.size());
      std::transform(points.begin(), points.end(), std::begin(values), std::cref(mean));
      return values;
    }
  } // namespace

  SolidParts::SolidParts(Model &fixed, const Grid<2> &fixed_mesh,
                         const MemoryPlanner &resource_planner, const Footprint &geometry,
                         const PartScales &part_scales)
    : model(fixed), footprint(geometry), scales(part_scales), fixed_grid(fixed_mesh),
      planner(resource_planner)
  {
    const Expression &mean = model.settings.noise.mean;
    model.ranks.world.check_together(
      [&]
      {
        mean_error = mean_at(mean, model.space().points());
        if (mean_error.size() > 0 &&
            std::abs(mean_error).max() > 0.05 * model.shortest_wavelength())
          throw InputError(mean.source() + ": for solid parts this is a length, and at most a "
                                           "twentieth of the wavelength. Check the units.");
      });
  }

  void SolidParts::build(const Polygons &new_parts)
  {
    if (as_built && new_parts == parts)
      return;
    parts = new_parts;
    own_risk.reset();
    own_noise.reset();
    Polygons made = parts;
    if (const Expression &mean = model.settings.noise.mean; !mean.is_constant() || mean({}) != 0)
    {
      const Layout drawn = as_drawn();
      made =
        drawn.displaced(column(drawn.corner_shifts(as_column(mean_at(mean, drawn.corners())))));
    }
    as_built.emplace(model, planner, Layout(footprint, made, scales.fitted.cloak_size),
                     scales.fitted, model.physics.without_material());
  }

  const JoinedInputs *SolidParts::noise()
  {
    if (!own_noise)
      own_noise = built().motions.joined_with(model.noise());
    return own_noise ? own_noise.get() : model.noise();
  }

  RiskObjective &SolidParts::risk()
  {
    if (noise() == model.noise())
      return model.risk();
    return own_risk ? *own_risk
                    : own_risk.emplace(model.waves(), noise(), model.settings.objective);
  }

  EdgeMap SolidParts::edge_map(const Polygons &outlines, const double limit) const
  {
    EdgeMap map(model.space().points(), outlines, *scales.rules, scales.feature, limit);
    map.move_inward(mean_error);
    return map;
  }

  void SolidParts::correct(const Vector &m)
  {
    model.waves().set_material(m);
    built().correct(model.waves());
  }

  Assessment SolidParts::assess()
  {
    return assess_by([](RiskObjective &of_parts, const Vector &m)
                     { return of_parts.evaluate(m, false); });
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
      [&](RiskObjective &of_parts, const Vector &m)
      {
        return of_parts.evaluate(m, [&](const int frequency, const int source)
                                 { return edges.derivatives(frequency, source); });
      });
  }

  Assessment SolidParts::assess_by(
    const std::function<RiskEvaluation(RiskObjective &, const Vector &m)> &evaluate)
  {
    const Vector m = built().layout.signed_distances(model.space().points());
    correct(m);
    risk().forget_subspaces();
    RiskEvaluation evaluation = evaluate(risk(), m);
    risk().forget_subspaces();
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
      check_wave_derivatives(model.waves(), noise(), m, scales.band, seed);

    const auto check =
      [&](const std::string &name, DesignMap &map, const Vector &x, const double size)
    {
      risk().forget_subspaces();
      DesignObjective objective(model.waves(), risk(), map);
      checks.push_back(check_gradient(name, objective, Numbering(), x, size, seed));
    };
    if (grey.size() > 0)
      check("gradient of the objective in the topology", topology, grey, 1);
    if (const Polygons outlines = scales.rules->tidied(parts); !outlines.empty())
    {
      EdgeMap edges = edge_map(outlines, scales.band);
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
      return has_moments ? moment_probe(model.settings.objective, noise(), derivatives_of)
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

    SpaceOptions options = built().physics.space_options(plan.solver);
    options.gradients = options.gradients || has_moments;
    options.finer_cut_cells = true;
    const auto space = discretize(built().grid(), built().resolution.degree + 1, options);
    std::optional<EdgeNoise> richer;
    if (has_moments)
      richer.emplace(model.space(), fixed_grid.lattice(2, true), *space,
                     built().grid().lattice(1, true), built().layout, built().motions);
    const MomentProbe richer_probe = probe([&](Frequency &frequency, const int source)
                                           { return richer->derivatives(frequency, source); });
    return cloak::estimate_error(waves, std::move(figures),
                                 {*space, built().physics, plan, {}, richer_probe},
                                 with_indicators);
  }
} // namespace cloak
