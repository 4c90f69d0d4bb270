#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/profile.h>
#include <cloak/driver/checkpoints.h>
#include <cloak/driver/mesh_choice.h>

namespace cloak
{
  namespace
  {
    ProblemIdentity identity_of(const Parameters &parameters)
    {
      SettingTexts derived{
        {"Design/Lower bound", exact_text(parameters.design.material.lower_bound)},
        {"Design/Upper bound", exact_text(parameters.design.material.upper_bound)}};
      if (parameters.geometry.half_width == 0)
        derived["Geometry/Half width"] = "";
      if (parameters.goal->observes_receivers())
      {
        std::string numbers;
        for (const auto &list :
             {parameters.receivers->coordinates(), parameters.receivers->weights})
          for (const double number : list)
            numbers += rounded_text(number, 12) + ' ';
        derived["The target's list of Receivers"] = checksum_of_bytes(numbers);
      }
      return {parameters.values, derived, parameters.run.optimizes};
    }
  } // namespace

  Checkpoints::Checkpoints(Parameters &run_parameters, Run &run)
    : identity(identity_of(run_parameters)), parameters(run_parameters), state(run),
      files(run.directory)
  {
  }

  std::optional<int> Checkpoints::load_validation()
  {
    const auto samples = Archive::read(state.directory / "validation.bin", state.world);
    if (!samples || !identity.matches(*samples))
      return {};
    // The samples of a release without tight domains are of a box.
    if (samples->texts.count("setting Discretization/Domain") == 0)
      parameters.discretization.tight = parameters.discretization.tight.value_or(false);
    return samples->has("cycles") ? static_cast<int>(samples->list("cycles").at(0)) : 0;
  }

  void Checkpoints::load()
  {
    std::string warning;
    checkpoint = files.load(warning, state.world);
    if (!checkpoint && !has_swept_rows())
      state.log("There is no checkpoint in ", state.directory.string(),
                " yet, so the run starts afresh.");
    if (!checkpoint)
      return;

    SettingTexts &choices = identity.choices = restore_settings(*checkpoint, "chosen ");
    if (choices.empty())
    {
      choices = choices_of_format_1(identity.settings_of(*checkpoint), parameters);
      choices["Optimizer/Step limit"] = exact_text(parameters.optimizer.usual_step_limit());
    }
    choices.emplace("Discretization/Domain", "box");
    identity.continue_from(*checkpoint, state.directory);
    if (const std::string key = "Objective/Variance weight";
        !identity.fingerprint.at(key).empty() || choices.count(key) > 0)
      parameters.objective.variance_weight =
        parse_number(identity.fingerprint.at(key).empty() ? choices.at(key)
                                                          : identity.fingerprint.at(key))
          .value();
    if (!warning.empty())
      state.warn(warning);

    const int cycle = (state.position = restore_progress(*checkpoint, state.results)).cycle;
    state.log("Continuing from the checkpoint at iteration ", state.results.iterations,
              " of cycle ", cycle, ".");
    if (cycle > parameters.adaptivity.cycles.value_or(0))
    {
      parameters.resolve_cycles(cycle);
      state.log("Its mesh is beyond Adaptivity/Cycles, which is therefore taken as ", cycle, ".");
    }
  }

  SearchProgress Checkpoints::resume_search()
  {
    Results &results = state.results;
    SearchProgress search = checkpoint ? SearchProgress::restore(*checkpoint) : SearchProgress();
    int &n_starts = parameters.optimizer.starts;
    // The first submission has decided whether there is a search.
    const auto chosen = identity.choices.find("Optimizer/Starts");
    if (const int before = chosen == identity.choices.end() ? 1 : std::stoi(chosen->second);
        checkpoint && before != n_starts)
    {
      if (parameters.values.is_given("Optimizer/Starts") && parameters.run.optimizes)
        parameters.values.refuse("Optimizer/Starts",
                                 text("--restart: the checkpoint's run had ", before,
                                      ". Leave this blank, or start a new run."));
      n_starts = before;
    }
    if (parameters.run.optimizes)
      parameters.values.resolve("Optimizer/Starts", std::to_string(n_starts));
    results.starts = search.starts;
    if (n_starts == 1 || search.is_finished())
      return search;
    // What an interrupted search evaluated for its report is no part of the optimization.
    state.position = {state.position.cycle};
    while (!results.history.empty() &&
           results.history.back().values[HistoryRow::cycle] == state.position.cycle)
      results.history.pop_back();
    return search;
  }

  bool Checkpoints::has_swept_rows() const
  {
    return exists(state.directory / "sweep.bin") || exists(state.directory / "band.bin");
  }

  bool Checkpoints::has_progress() const
  {
    return checkpoint || exists(state.directory / "validation.bin") || has_swept_rows();
  }

  bool Checkpoints::is_due()
  {
    return !state.world.any(elapsed_seconds() < next_time);
  }

  void Checkpoints::save(Archive &archive, const double start)
  {
    store_settings(archive, "chosen ", identity.choices);
    store_progress(archive, state.position, state.results);
    if (parameters.waves.band)
      archive.put("band frequencies", parameters.waves.frequencies);
    files.save(archive);
    next_time = start + 20 * (elapsed_seconds() - start);
  }
} // namespace cloak
