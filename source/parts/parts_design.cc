#include <cloak/base/numbers.h>
#include <cloak/output/fabrication.h>
#include <cloak/output/kit.h>
#include <cloak/parts/edge_map.h>
#include <cloak/parts/edge_sampler.h>
#include <cloak/parts/given_parts.h>
#include <cloak/parts/parts_design.h>
#include <cloak/parts/parts_optimization.h>
#include <cloak/parts/solid_parts_law.h>
#include <cloak/parts/topology_map.h>

namespace cloak
{
  namespace
  {
    class PartsDesign : public DesignModel<2>
    {
    public:
      PartsDesign(const DesignContext &context, const GeometrySettings &geometry_settings,
                  const bool searches, const bool validated)
        : DesignModel(context), geometry(geometry_settings), searches_topology(searches),
          is_validated(validated)
      {
      }

      std::shared_ptr<const Subject> subject() const override
      {
        return make_design_subject({"solid parts", run.settings.optimizes});
      }
      std::string file_stem() const override { return "parts"; }

      void request_resolution(ResolutionRequest &wanted) override
      {
        wanted.is_precise = false;
        request = wanted;
      }

      std::optional<double> measure(const Grid<2> &mesh, const int degree) override
      {
        footprint.emplace(mesh.coarse(), request.wavelength);
        scales.emplace(*footprint, fitted_resolution(*footprint, geometry, request, degree),
                       request, settings,
                       noise.prior.statistics ? noise.prior.statistics->second : HUGE_VAL);
        return request.wavelength / scales->cell;
      }

      ResourcePlan plan_scene(const CellCounts &cells, const int degree, const int ranks_per_group,
                              const double model_bytes) const override
      {
        return planner.plan_forward_solves(cells, degree, ranks_per_group, model_bytes);
      }

      std::shared_ptr<const MaterialLaw> law() const override
      {
        return std::make_shared<SolidPartsLaw>(scales.value().band);
      }
      bool is_pointwise() const override { return true; }

      void load(const Archive *checkpoint, const Findings &of_geometry) override
      {
        parts.emplace(*model, *grid, planner, *footprint, *scales);
        if (run.settings.optimizes)
        {
          run.log("Solid parts: no part or gap narrower than ", rounded_text(scales->feature),
                  settings.feature_size > 0 && scales->feature > settings.feature_size
                    ? ". That is above Design/Minimum feature size, since finer parts tolerate too "
                      "little error"
                    : "");
          if (opened(without(scales->rules->room, scales->rules->support.edges().loops()),
                     1.1 * scales->feature)
                .empty())
            throw InputError(text(settings.feature_size_source, ": the cloak is only about ",
                                  rounded_text(footprint->thickness(), 2),
                                  " thick, which leaves no room for such a part and a gap. Make "
                                  "this smaller, or the cloak thicker."));
        }
        check_receivers({});
        if (checkpoint != nullptr)
          progress = PartsProgress::restore(*checkpoint);
        if (checkpoint != nullptr || searches_topology)
          return;
        Findings findings{{}, {}, of_geometry.unit_of_files};
        outlines = given_parts(settings, *footprint, *scales, geometry, findings);
        run.tell(findings);
        if (run.settings.optimizes)
          tidy_start();
        else
          check_receivers(outlines);
      }

      Polygons given_outlines() const override { return outlines; }

      /// The variables are the distances by which the given parts' edges move outward.
      DesignFunction as_function() override
      {
        const Polygons start = scales->rules->tidied(outlines);
        if (start.empty())
          throw InputError("Design: only given parts can be evaluated. Give them as Design/File or "
                           "Design/Expression.");
        parts->build(scales->rules->drawn(start));
        edges.emplace(parts->edge_map(start, EdgeMap::full_step));
        const Vector unmoved = 0. * edges->search_space().mass;
        parts->correct(edges->material(unmoved));
        return {of_edges.emplace(model->waves(), parts->risk(), *edges),
                unmoved,
                {-EdgeMap::full_step, EdgeMap::full_step}};
      }

      std::unique_ptr<StartTrials> start_trials() override
      {
        return make_parts_trials(*model, *scales, optimizer, settings.random_deviation);
      }

      void start_from(const Vector &x) override
      {
        progress.variables = x;
        run.position.stage = TopologyMap::grey_stages;
      }

      Numbering variable_numbers() const override { return {}; }

      void solve() override
      {
        Results &results = run.results;
        // Later cycles only refine the mesh of the same parts.
        const bool is_first = run.position.cycle == 0;
        if (is_first && run.settings.optimizes)
          optimize();
        if (is_first)
          export_and_build();
        while (!run.settings.optimizes && parts->resolve_band(run.resolve_band))
          ;
        if (run.settings.task == Task::check_derivatives)
          results.checks = parts->check_derivatives();
        std::vector<std::string> warnings;
        results.design = run.stop.made() ? parts->assess() : parts->assess_as_built(warnings);
        if (is_first && !is_validated)
          run.warn(warnings);
        ++results.evaluations;
        const Discretization &fitted = parts->built().space();
        tau = parts->built().layout.signed_distances(fitted.cell_centres());
        results.state_unknowns = 2. * static_cast<double>(fitted.layout()->count_unknowns());
        run.log("The mesh that follows the edges has ", std::llround(results.state_unknowns),
                " state unknowns.");
      }

      void store(Archive &archive) const override { progress.store(archive); }

      Scene<2> scene() override { return {parts->built().grid(), parts->built().waves()}; }
      ErrorEstimate estimate_error(const SolvePlan &plan, const bool with_indicators) override
      {
        return parts->estimate_error(plan, with_indicators);
      }
      bool has_corners() const override { return true; }
      bool lies_on_cells() const override { return false; }

      void refine(const std::vector<Mark> &marks, const RefineModel & /*refine_model*/) override
      {
        ++run.position.cycle;
        parts->built().adapt(marks);
      }

      const JoinedInputs *random_input() override { return parts->noise(); }
      std::unique_ptr<Sampler> make_sampler() override
      {
        return std::make_unique<EdgeSampler>(*model, *grid, parts->built());
      }

    private:
      /// Refuses a receiver within one of these parts, and a target that an optimizer could cover.
      void check_receivers(const Polygons &given) const
      {
        const Receivers &receivers = *model->physics.receivers;
        if (receivers.empty())
          return;
        const PointPlaces places(model->space(), receivers.positions);
        const EdgeIndex edges_of_parts(given);
        for (int i = 0; i < receivers.size(); ++i)
        {
          if (edges_of_parts.nearest(places.in_mesh[i]).inside)
            throw InputError(receivers.describe(i) +
                             " lies inside a part. Move it out into the fluid.");
          if (places.kinds[i] == PointPlaces::cloak && run.settings.optimizes &&
              model->physics.goal->observes_receivers())
            throw InputError(
              receivers.describe(i) +
              " lies where solid parts are designed, and one could cover it. Move it "
              "out into the host.");
        }
      }

      void tidy_start()
      {
        progress.outlines = scales->rules->tidied(outlines);
        if (progress.outlines.empty())
          throw InputError(
            text("Design: the start has no part that is as wide as the feature size, ",
                 settings.connected ? "joined to the obstacle or the ground, and clear"
                                    : "and clear of the obstacle and",
                 " of the cloak's edge. Leave it out, and the optimizer finds its own."));
        const double change = area_of(without(outlines, progress.outlines)) +
                              area_of(without(progress.outlines, outlines));
        if (change > 0.02 * area_of(outlines))
          run.warn(
            text("The start was changed by ", std::lround(100 * change / area_of(outlines)),
                 "% of its area, to keep the feature size and to ",
                 settings.connected ? "join the obstacle and clear" : "clear the obstacle and",
                 " the cloak's edge."));
      }

      void optimize()
      {
        const double start = elapsed_seconds();
        PartsOptimization optimization(*parts, progress, run, optimizer);
        if (searches_topology)
          optimization.find_topology(settings.random_deviation);
        outlines = optimization.move_edges();
        run.results.optimization_seconds += elapsed_seconds() - start;
      }

      void export_and_build()
      {
        PartsRecord &record = run.results.parts.emplace(parts->record(outlines));
        const double height =
          settings.part_height.value_or(medium.plate_distance.value_or(request.wavelength / 2));
        if (run.world.is_root())
          export_parts(run.directory, record, height, geometry.unit, *geometry.symmetry);
        if (!geometry.unit.name.empty() && !record.parts.empty())
        {
          record.kit = {settings.kerf, height,
                        settings.base_thickness.value_or(
                          settings.feature_size > 0 ? settings.feature_size : scales->feature)};
          if (run.world.is_root())
            export_kit(run.directory / "kit", record, footprint->domain,
                       model->waves().settings.sources, geometry.unit);
        }
        if (settings.connected)
          check_connection(record);
        run.remind(stl_warnings("parts.stl", geometry.unit));
        const Widths &widths = record.narrowest;
        if (const double least = std::min(widths.part, widths.gap);
            least < 0.99 * settings.feature_size)
          run.warn(text("The narrowest ", widths.part < widths.gap ? "part" : "gap", " is ",
                        rounded_text(least, 3),
                        " wide, which is below Design/Minimum feature size."));
        if (run.settings.optimizes && record.parts.empty())
          run.warn("The optimizer found no parts that help. Try more Optimizer/Iterations, a "
                   "thicker cloak, or a smaller Design/Minimum feature size.");
        warn_of_real_bench(widths.gap);
        parts->build(outlines);
        if (noise.moves_parts() && !outlines.empty() && parts->built().motions.n_parts() == 0)
          run.warn("Every part touches the obstacle or the ground, so none has an error of "
                   "placement or rotation.");
        write_design_file(parts->as_drawn().signed_distances(model->space().cell_centres()));
      }

      void check_connection(PartsRecord &record)
      {
        // Given parts answer to the user's feature size, and not to the optimizer's.
        const double neck = run.settings.optimizes
                              ? scales->feature
                              : std::max(settings.feature_size, 0.01 * scales->feature);
        const std::vector<Point> loose =
          Support(scales->rules->support.edges().loops(), neck).loose_places(outlines);
        record.n_loose = count(loose);
        if (!loose.empty())
          run.warn(text("Design/Connected: the part at ", point_text(loose[0], 2),
                        loose.size() > 1 ? text(" and ", loose.size() - 1, " more do") : " does",
                        " not join the obstacle or the ground by a neck of the feature size."));
      }

      /// Warns of what a real bench has, and rigid parts in a lossless plane do not.
      void warn_of_real_bench(const double narrowest_gap)
      {
        if (settings.part_height > 0.5001 * request.wavelength)
          run.warn(text("Design/Part height = ", *settings.part_height,
                        " is more than half a wavelength, which is ",
                        rounded_text(request.wavelength / 2),
                        ". Between plates that far apart, waves also travel up and down, and the "
                        "2D result holds only if the source excites none of them."));
        const LengthUnit &unit = geometry.unit;
        if (is_liquid(medium, unit))
          return run.warn(
            "The host's sound speed is that of a liquid such as water, in which no solid is rigid. "
            "Real parts will let sound through and ring, which is not modelled.");
        if (medium.wall_loss)
          return;
        // The layer is sqrt(2ν/ω) thick. The wavelength gives ω in air, whatever the unit of time.
        constexpr double air_viscosity = 1.5e-5;
        constexpr double air_speed = 343;
        const double wavelength =
          unit.metres * medium.sound_speed / model->settings.waves.lowest_frequency();
        const double layer = std::sqrt(air_viscosity * wavelength / (pi * air_speed));
        if (!unit.name.empty() && narrowest_gap * unit.metres < 20 * layer)
          run.warn(text("The narrowest gap, of ", rounded_text(narrowest_gap, 3), " ", unit.name,
                        ", comes near the viscous boundary layer of air, which is ",
                        rounded_text(layer / unit.metres, 2), " ", unit.name,
                        " thick on each wall. Its losses are not modelled. Set Waves/Medium = air, "
                        "or keep gaps 20 times as wide as that."));
      }

      const GeometrySettings &geometry;
      bool searches_topology;
      bool is_validated;
      ResolutionRequest request;
      std::optional<Footprint> footprint;
      std::optional<PartScales> scales;
      std::optional<SolidParts> parts;
      /// The given parts, and after an optimization the best ones.
      Polygons outlines;
      PartsProgress progress;
      std::optional<EdgeMap> edges;
      std::optional<DesignObjective> of_edges;
    };
  } // namespace

  std::unique_ptr<DesignModel<2>> make_parts_design(const DesignContext &context,
                                                    const GeometrySettings &geometry,
                                                    const bool searches_topology,
                                                    const bool is_validated)
  {
    return std::make_unique<PartsDesign>(context, geometry, searches_topology, is_validated);
  }
} // namespace cloak
