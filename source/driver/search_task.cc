#include <cloak/base/numbers.h>
#include <cloak/driver/search_task.h>

#include <numeric>

namespace cloak
{
  SearchTask::SearchTask(StartTrials &start_trials, Model &of_trials, SearchProgress &kept,
                         Run &this_run)
    : trials(start_trials), model(of_trials), all(model.ranks),
      of_start(all.without_column_sharing()), progress(kept), run(this_run)
  {
    AssertDimension(trials.starts.columns(), count(trials.descriptions));
    if (!progress.starts.empty())
      return;
    for (const std::string &description : trials.descriptions)
      progress.starts.push_back({description});
    progress.designs = trials.starts;
  }

  std::vector<int> SearchTask::field_of(const int round) const
  {
    std::vector<int> field(progress.starts.size());
    std::iota(field.begin(), field.end(), 0);
    if (round == 0)
      return field;
    // Zero stays to the end, since it is what the others must beat.
    std::stable_sort(
      field.begin() + 1, field.end(),
      [&](const int a, const int b)
      { return progress.starts[a].first_objective < progress.starts[b].first_objective; });
    field.resize(1 + (field.size() + 1) / 3);
    return field;
  }

  void SearchTask::try_side_by_side(const std::vector<int> &batch, const int n_steps)
  {
    // All ranks poll together, so those that are done go on polling.
    int polls = 0;
    const auto proceed = [&]
    {
      ++polls;
      return !run.stop.poll();
    };
    Matrix designs(progress.designs.rows(), count(batch));
    Matrix outcomes(count(batch), 2);
    const bool is_shared = batch.size() == 1;
    if (const int own = is_shared ? 0 : all.column_sharers.rank(); own < count(batch))
    {
      Vector x = column(progress.designs, batch[own]);
      model.share_among(is_shared ? all : of_start);
      const StartTrials::Outcome outcome = trials.run(x, n_steps, proceed);
      model.share_among(all);
      if (own == all.column_sharers.rank())
      {
        designs.col(own) = view(x);
        outcomes.row(own) << outcome.objective, outcome.iterations;
      }
    }
    while (polls <= n_steps && proceed())
      ;
    if (run.stop.made())
      return;

    designs = all.column_sharers.sum(std::move(designs));
    outcomes = all.column_sharers.sum(std::move(outcomes));
    for (int b = 0; b < count(batch); ++b)
    {
      StartRecord &start = progress.starts[batch[b]];
      progress.designs.col(batch[b]) = designs.col(b);
      start.objective = outcomes(b, 0);
      start.iterations += static_cast<int>(outcomes(b, 1));
      if (start.trials++ == 0)
        start.first_objective = start.objective;
      run.log(std::setw(9), batch[b], std::setw(14), rounded_text(start.objective, 6),
              std::setw(12), start.iterations, "   ", start.description);
    }
  }

  Vector SearchTask::search()
  {
    std::vector<StartRecord> &starts = progress.starts;
    run.log("\nSearching among ", starts.size(), " starts.\n    start             J  iterations");
    Progress status(run.log, "Search", true);
    const int n_rounds = count(trials.rounds);
    for (int round = 0; round < n_rounds && !run.stop.made(); ++round)
    {
      const std::vector<int> field = field_of(round);
      std::vector<int> batch;
      for (int place = 0; place < count(field) && !run.stop.made(); ++place)
      {
        if (starts[field[place]].trials <= round)
          batch.push_back(field[place]);
        if (batch.empty() || (count(batch) < all.column_sharers.size() && place + 1 < count(field)))
          continue;
        try_side_by_side(std::exchange(batch, {}), trials.rounds[round]);
        status.update((round + (place + 1.) / count(field)) / n_rounds);
        run.save_checkpoint(true);
      }
    }

    int best = 0;
    for (int s = 1; s < count(starts); ++s)
      if (starts[s].objective < starts[best].objective)
        best = s;
    Vector x = column(progress.designs, best);
    if (run.stop.made())
      return x;
    starts[best].chosen = true;
    progress.designs = {};
    run.log("Start ", best, " is continued: ", starts[best].description, ".");
    return x;
  }
} // namespace cloak
