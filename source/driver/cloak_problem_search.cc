#include <cloak/design/topology_map.h>
#include <cloak/driver/cloak_problem.h>
#include <cloak/driver/search_task.h>

// The step of the driver that finds a start.
namespace cloak
{
  template <int dim>
  void CloakProblem<dim>::resume_search()
  {
    if (checkpoint)
      search = SearchProgress::restore(*checkpoint);
    int &n_starts = parameters.optimizer.starts;
    // The first submission has decided whether there is a search.
    const auto chosen = choices.find("Optimizer/Starts");
    if (const int saved = chosen == choices.end() ? 1 : std::stoi(chosen->second);
        checkpoint && saved != n_starts)
    {
      if (parameters.values.is_given("Optimizer/Starts") && parameters.optimizes())
        parameters.values.refuse("Optimizer/Starts",
                                 text("--restart: the checkpoint's run had ", saved,
                                      ". Leave this blank, or start a new run."));
      n_starts = saved;
    }
    if (parameters.optimizes())
      parameters.values.resolve("Optimizer/Starts", std::to_string(n_starts));
    results.starts = search.starts;
    if (n_starts == 1 || search.is_finished())
      return;

    // What an interrupted search evaluated for its report is no part of the optimization.
    position = {position.cycle};
    while (!results.history.empty() &&
           results.history.back().values[HistoryRow::cycle] == position.cycle)
      results.history.pop_back();
  }

  template <int dim>
  void CloakProblem<dim>::search_for_start()
  {
    if (!parameters.optimizes() || parameters.optimizer.starts == 1 || search.is_finished())
      return;
    const double start = elapsed_seconds();

    model->assemble();
    const auto trials = make_start_trials(*model, given_design, scales ? &*scales : nullptr,
                                          parameters.optimizer.starts);
    const Vector x =
      SearchTask(*trials, *model, search, log, stop).run([&] { save_checkpoint(true); });

    if (parts)
    {
      parts_progress.variables = x;
      position.stage = TopologyMap::grey_stages;
    }
    else
    {
      state = OptimizerState();
      state.x = x;
    }
    results.starts = search.starts;
    if (world.is_root())
      write_starts(directory / "starts.csv", results.starts);
    save_checkpoint(true);
    results.search_seconds += elapsed_seconds() - start;
  }

  template void CloakProblem<2>::resume_search();
  template void CloakProblem<3>::resume_search();
  template void CloakProblem<2>::search_for_start();
  template void CloakProblem<3>::search_for_start();
} // namespace cloak
