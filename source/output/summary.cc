#include <cloak/output/band_result.h>
#include <cloak/output/subject.h>
#include <cloak/output/summary.h>
#include <cloak/version.h>

#include <nlohmann/json.hpp>

namespace cloak
{
  namespace
  {
    using Json = nlohmann::ordered_json;

    constexpr int summary_format = 1;

    Json coordinates(const Point &point, const int dimension)
    {
      return std::vector<double>(point.begin(), point.begin() + dimension);
    }

    Json whole_if_possible(const double value)
    {
      return value == std::floor(value) && std::abs(value) < 1e15 ? Json(std::llround(value))
                                                                  : Json(value);
    }

    Json moments(const Estimate &mean, const Estimate &variance)
    {
      return {{"mean", mean.value},
              {"mean_error", mean.error},
              {"variance", variance.value},
              {"variance_error", variance.error}};
    }

    Json validation_entry(const SampleStatistics &statistics, const ObjectiveSettings &objective,
                          const ValidationSettings &validation)
    {
      Json entry{{"samples", statistics.samples.size()}};
      entry.update(moments(statistics.mean, statistics.variance));
      entry["best_mean"] = statistics.best_mean().value;
      entry["best_mean_error"] = statistics.best_mean().error;
      entry["control_variate"] = moments(statistics.corrected_mean, statistics.corrected_variance);
      entry["control_variate"]["gain"] =
        std::pow(statistics.mean.error / statistics.corrected_mean.error, 2);
      for (int i = 0; i < count(statistics.quantiles); ++i)
        entry["quantiles"].push_back(
          {{"level", SampleStatistics::quantile_levels[i]}, {"Q", statistics.quantiles[i]}});
      entry["cvar_level"] = objective.cvar_level;
      entry["cvar"] = statistics.cvar;
      if (statistics.exceedance)
        entry["exceedance"] = {{"threshold", *validation.threshold},
                               {"probability", statistics.exceedance->value},
                               {"probability_error", statistics.exceedance->error}};
      constexpr std::array<const char *, 3> names{"Q", "Q_squared", "deviation_squared"};
      for (int i = 0; i < count(names); ++i)
      {
        const ExpansionErrors &errors = statistics.errors[i];
        entry["variances_per_sample"][names[i]] = {{"mean", errors.mean},
                                                   {"plain", errors.plain},
                                                   {"linear", errors.linear},
                                                   {"quadratic", errors.quadratic}};
      }
      entry["eigenvalues"] = statistics.eigenvalues;
      return entry;
    }

    Json wave_entry(const Results &results, const int w)
    {
      const WaveMoments &wave = results.design.waves[w];
      const Source &source = results.source_of(w);
      Json entry{{"frequency", results.frequency_of(w)},
                 {"direction", coordinates(source.direction, results.dimension)},
                 {"weight", results.waves.weights[w]},
                 {"Q", wave.q},
                 {"bare_Q", results.bare_q[w]},
                 {"cross_section", wave.cross_section},
                 {"bare_cross_section", results.bare_cross_section[w]},
                 {"mean", wave.mean},
                 {"variance", wave.variance},
                 {"risk", wave.risk},
                 {"eigenvalues", wave.eigenvalues}};
      if (results.materials && results.materials->q.size() > 0)
        entry["drawing_Q"] = results.materials->q[w];
      if (source.position)
        entry["source"] = coordinates(*source.position, results.dimension);
      if (!results.far_field.echo.empty())
      {
        entry["target_strength_db"] = target_strength(results.far_field.echo[w]);
        entry["bare_target_strength_db"] = target_strength(results.far_field.bare_echo[w]);
        if (results.dimension == 3 && results.unit_metres > 0)
        {
          entry["target_strength_db_re_1m2"] = shown_strength(results, results.far_field.echo[w]);
          entry["bare_target_strength_db_re_1m2"] =
            shown_strength(results, results.far_field.bare_echo[w]);
        }
        entry["absorption_cross_section"] = results.absorption[w];
        entry["bare_absorption_cross_section"] = results.bare_absorption[w];
        entry["extinction_cross_section"] = wave.cross_section + results.absorption[w];
        entry["bare_extinction_cross_section"] =
          results.bare_cross_section[w] + results.bare_absorption[w];
        entry["mismatch"] = results.far_field.mismatch[w];
      }
      if (results.far_field.harmonics.size() > 0)
      {
        entry["harmonics"] = std::lround(results.far_field.harmonics[w]);
        entry["last_harmonic"] = results.far_field.last_harmonic[w];
      }
      return entry;
    }

    Json band_entry(const Results &results)
    {
      const Band &band = results.waves.band.value();
      Json entry{
        {"low", band.low}, {"high", band.high}, {"frequencies", results.waves.frequencies}};
      if (!results.band)
        return entry;
      const SpectrumLine &mean = results.band->mean;
      entry.update({{"gain_db", gain_db(mean.q, *results.goal)},
                    {"worst_gain_db", gain_db(results.band->worst.q, *results.goal)},
                    {"Q", mean.q.with_design},
                    {"bare_Q", mean.q.bare}});
      if (!results.receivers->empty())
        entry.update({{"insertion_loss_db", insertion_loss_db(mean.at_receivers)},
                      {"bare_insertion_loss_db",
                       reduction_db(mean.at_receivers.bare, mean.at_receivers.free)}});
      return entry;
    }
  } // namespace

  std::string summary_json(const Results &results)
  {
    Json summary{
      {"format", summary_format},
      {"version", version},
      {"ranks", results.ranks + results.settings.run.resting_ranks},
      {"ranks_per_group", results.ranks_per_group},
      {"status", results.status},
      {"degree", results.degree},
      {"unknowns",
       {{"state", std::llround(results.state_unknowns)},
        {"design", std::llround(results.design_unknowns)},
        {"noise", std::llround(results.noise_unknowns)}}},
      {"geometry",
       {{"obstacle_measure", results.obstacle_measure}, {"cloak_measure", results.cloak_measure}}},
      {"objective", results.design.objective},
      {"penalty", results.design.penalty}};
    if (results.parts)
      summary["parts"] = {{"count", results.parts->parts.size()},
                          {"narrowest_part", results.parts->narrowest.part},
                          {"narrowest_gap", results.parts->narrowest.gap}};
    if (results.parts && results.parts->n_loose)
      summary["parts"]["loose"] = *results.parts->n_loose;
    if (results.prior)
      summary["prior"] = {{"standard_deviation", results.prior->deviation()},
                          {"correlation_length", results.prior->correlation_length()}};
    for (int w = 0; w < count(results.design.waves); ++w)
    {
      summary["waves"].push_back(wave_entry(results, w));
      if (!results.validation.empty())
        summary["waves"].back()["validation"] = validation_entry(
          results.validation[w], results.settings.objective, results.settings.validation);
    }
    summary["starts"] = Json::array();
    for (int s = 0; s < count(results.starts); ++s)
      summary["starts"].push_back({{"start", s},
                                   {"description", results.starts[s].description},
                                   {"objective", results.starts[s].objective},
                                   {"chosen", results.starts[s].chosen},
                                   {"iterations", results.starts[s].iterations}});
    summary["cycles"] = Json::array();
    for (const CycleRecord &cycle : results.cycles)
    {
      Json &entry = summary["cycles"].emplace_back();
      for (int i = 0; i < CycleRecord::first_eigenvalue; ++i)
        entry[CycleRecord::names[i]] = whole_if_possible(cycle.values[i]);
      entry["eigenvalues"] = cycle.eigenvalues;
      if (!std::isnan(cycle.echo_power))
        entry["target_strength_db"] = target_strength(std::sqrt(cycle.echo_power));
      if (!std::isnan(cycle.at_receivers))
        entry["level_db"] = level_db(cycle.at_receivers);
    }
    for (const std::vector<FigureError> *errors : {&results.errors, &results.sweep_errors})
      for (const FigureError &error : *errors)
        summary["discretization_errors"].push_back({{"figure", error.figure},
                                                    {"wave", error.wave},
                                                    {"value", error.value},
                                                    {"at_higher_degree", error.richer},
                                                    {"allowed_difference", error.allowed}});
    if (results.waves.band)
      summary["band"] = band_entry(results);
    const std::vector<Powers> powers = powers_by_receiver(results);
    for (int i = 0; i < count(powers); ++i)
      summary["receivers"].push_back({{"name", results.receivers->names[i]},
                                      {"level_db", level_db(powers[i].with_design)},
                                      {"bare_level_db", level_db(powers[i].bare)},
                                      {"free_level_db", level_db(powers[i].free)}});
    if (const auto band = results.subject->band_gain(results))
      summary["sweep_band"] = {{"lowest_frequency", band->lowest},
                               {"highest_frequency", band->highest},
                               {"mean_gain_db", band->mean_db},
                               {"least_gain_db", band->least_db}};
    for (const DerivativeCheck &check : results.checks)
      summary["derivative_checks"].push_back({{"name", check.name},
                                              {"derivative", check.exact},
                                              {"difference", check.difference},
                                              {"relative_error", check.relative_error},
                                              {"passed", check.passed()}});
    summary.update({{"warnings", results.warnings},
                    {"iterations", results.iterations},
                    {"evaluations", results.evaluations},
                    {"factorizations", std::llround(results.spent.factorizations)},
                    {"solves", std::llround(results.spent.solves)},
                    {"most_krylov_steps", results.spent.most_krylov_steps},
                    {"krylov_steps", results.spent.krylov_steps},
                    {"operations", results.spent.operations},
                    {"seconds",
                     {{"total", results.total_seconds},
                      {"setup", results.setup_seconds},
                      {"search", results.search_seconds},
                      {"optimization", results.optimization_seconds},
                      {"validation", results.validation_seconds}}},
                    {"peak_memory_mb", results.peak_memory_mb},
                    {"load_balance", results.load_balance}});
    for (const RankRecord &rank : results.rank_records)
      summary["by_rank"].push_back({{"cells", std::llround(rank.cells)},
                                    {"design_cells", std::llround(rank.design_cells)},
                                    {"operations", rank.operations},
                                    {"bytes_sent", rank.bytes_sent},
                                    {"messages", std::llround(rank.messages)},
                                    {"peak_memory_mb", rank.peak_memory_mb}});
    for (int phase = 0; phase < n_phases; ++phase)
      summary["phase_seconds"][phase_names[phase]] = results.spent.seconds[phase];
    return summary.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
  }
} // namespace cloak
