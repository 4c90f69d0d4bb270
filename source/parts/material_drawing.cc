#include <cloak/design/optimization_loop.h>
#include <cloak/fem/point_values.h>
#include <cloak/mesh/contours.h>
#include <cloak/parts/material_drawing.h>
#include <cloak/parts/material_outlines.h>

namespace cloak
{
  namespace
  {
    class MaterialsAsBuilt
    {
    public:
      MaterialsAsBuilt(const DesignContext &design_context, Model &fixed, const Footprint &geometry,
                       const Resolution &host, const MaterialOutlines &tender)
        : field(fixed.space(), fixed.settings.noise.mean), context(design_context), model(fixed),
          footprint(geometry), outliner(tender), resolution(host),
          nominal(model.waves(), nullptr, model.settings.objective.without_noise())
      {
        resolution.cloak_size = std::min(1.5 * outliner.cell, resolution.host_size);
      }

      /// Solves the drawing, and then moves the outlines by at most that many steps. Returns the
      /// drawing's J.
      double build_and_trim(Polygons &outlines, const int n_steps, const double limit,
                            MaterialsRecord &record)
      {
        const DesignSettings &design = context.settings;
        record.outlines = outliner.drawing(outlines);
        Layout layout(footprint, {}, resolution.cloak_size);
        layout.second_material = record.outlines;
        AsBuilt built(model, context.planner, std::move(layout), resolution, model.physics);
        const EdgeIndex upper(record.outlines);
        Vector tau(built.space().n_cloak_cells());
        for (int c = 0; c < count(tau); ++c)
          tau[c] = upper.nearest(built.space().cell_centres()[c]).inside
                     ? design.material.upper_bound
                     : design.material.lower_bound;
        built.waves().set_material(MaterialField(built.space(), context.noise.mean)(tau));
        record.q = built.waves().q();
        if (outlines.empty() || limit == 0)
          return nominal_value(record.q);

        MaterialEdgeMap map(model.space(), field, design, outlines, outliner.feature, limit);
        Vector moves = 0. * map.search_space().mass;
        model.waves().set_material(map.material(moves));
        built.correct(model.waves());
        DesignObjective objective(model.waves(), nominal, map);
        OptimizerSettings settings = context.optimizer;
        settings.method = OptimizerMethod::quasi_newton;
        settings.step_limit = EdgeMap::full_step;
        settings.tolerance = 0;
        descend(objective, settings, moves, n_steps, [] { return true; });
        outlines = outliner.cleaned(map.outlines(moves));
        return nominal_value(record.q);
      }

      /// Returns J without the noise and the penalty.
      double nominal_value(const Vector &q) const
      {
        const WaveSet &waves = model.waves();
        return combine_waves(model.settings.objective, waves.sign, waves.sign * q,
                             as_vector(waves.settings.weights), waves.bare_q())
          .value;
      }

      const MaterialField field;

    private:
      const DesignContext &context;
      Model &model;
      const Footprint &footprint;
      const MaterialOutlines &outliner;
      Resolution resolution;
      /// Small moves of the border hardly change how the noise acts.
      RiskObjective nominal;
    };

    /// Returns the outline of the cloak's cells. Collective on the group.
    Polygons cloak_of_cells(const Grid<2> &grid)
    {
      CellLattice cells = grid.lattice(2, true);
      cells.points = gather_points(grid.group(), cells.points);
      cells.regions.resize(cells.points.size() / cells.points_per_cell());
      return contours(cells);
    }
  } // namespace

  MaterialsRecord draw_materials(const DesignContext &context, Model &model, const Grid<2> &grid,
                                 const GeometrySettings &geometry, const ResolutionRequest &request,
                                 const Vector &tau)
  {
    MaterialsRecord best;
    std::optional<Footprint> footprint;
    try
    {
      footprint.emplace(grid.coarse(), request.wavelength);
    }
    catch (const InputError &error)
    {
      best.why_unchecked = error.what();
    }
    const MaterialOutlines outliner(
      model.space(), footprint ? footprint->cloak() : cloak_of_cells(grid), context.settings);
    Polygons outlines = outliner.of_cells(tau);
    best.cloak = outliner.cloak;
    best.outlines = outliner.drawing(outlines);
    if (!footprint)
      return best;

    // A short optimization gets a short trimming. The last rounds move less and less.
    constexpr int steps_per_round = 8;
    const int rounds =
      context.run.settings.optimizes ? std::min(10, context.optimizer.iterations / 14) : 0;
    MaterialsAsBuilt built(context, model, *footprint,
                           fitted_resolution(*footprint, geometry, request, model.space().degree()),
                           outliner);
    model.waves().set_material(built.field(tau));
    const double good_enough = built.nominal_value(model.waves().q()) +
                               2e-4 * std::abs(built.nominal_value(model.waves().bare_q()));
    double best_value = HUGE_VAL;
    try
    {
      for (int left = rounds;
           left >= 0 && best_value > good_enough && (left == rounds || !context.run.stop.poll());
           --left)
      {
        MaterialsRecord record = best;
        const double limit =
          rounds == 0 ? 0 : std::ldexp(outliner.feature / 3, std::min(0, left - 4));
        const double value =
          built.build_and_trim(outlines, left > 0 ? steps_per_round : 0, limit, record);
        if (value < best_value)
          best = record;
        best_value = std::min(best_value, value);
      }
    }
    catch (const NoFittedMesh &error)
    {
      if (best_value == HUGE_VAL)
        best.why_unchecked = error.what();
    }
    return best;
  }
} // namespace cloak
