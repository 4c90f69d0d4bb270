#include <cloak/driver/band_task.h>
#include <cloak/output/band_result.h>

namespace cloak
{
  template <int dim>
  void assess_band(const SweepContext<dim> &context, const SweepPlanner &planner,
                   const double tolerance)
  {
    Run &run = context.run;
    const Band &band = context.model.settings.waves.band.value();
    SweepTask<dim> task(context, {{band.low, band.high}, {}, tolerance}, planner, "band");
    if (!task.fits())
      return;
    // Thirds keep the frequencies that are known.
    constexpr int most_frequencies = 1000;
    for (int n = std::max(96, 4 * count(context.model.settings.waves.frequencies));; n *= 3)
    {
      run.log("\nTrying ", n, " other frequencies of the band.");
      const std::vector<SweepPoint> rows = task.rows_at(band.evenly(n));
      if (run.stop.made())
        return;
      const BandResult &result = run.results.band.emplace(summarize_band(rows, run.results));
      if (!run.world.any(result.uncertainty_db > BandResult::allowed_uncertainty_db) ||
          3 * n > most_frequencies)
        return;
    }
  }

  template void assess_band(const SweepContext<2> &, const SweepPlanner &, double);
  template void assess_band(const SweepContext<3> &, const SweepPlanner &, double);
} // namespace cloak
