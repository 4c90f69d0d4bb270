#include <cloak/driver/budget_task.h>

namespace cloak
{
  namespace
  {
    void add_row(Budget &budget, const BudgetRow &row)
    {
      const auto same =
        std::find_if(budget.begin(), budget.end(),
                     [&](const BudgetRow &other) { return other.source == row.source; });
      if (same == budget.end())
        budget.push_back(row);
      else
        same->increase += row.increase;
    }
  } // namespace

  template <int dim>
  Budget draw_up_budget(DesignModel<dim> &design, Model &model, const Results &results)
  {
    const PhaseTimer timer(Phase::kernels);
    const ModelSettings &settings = model.settings;
    const bool has_loss = model.physics.exterior.has_loss();
    const std::optional<double> mean = results.best_mean(settings.objective);
    if (!model.physics.has_cloak || !(mean || has_loss || settings.has_bench_errors))
      return {};

    const double q = results.weighted(&WaveMoments::q);
    const double nominal = has_loss ? lossless_q(design.scene().waves) : q;
    const std::string &field = settings.noise.prior.name;
    Budget budget{{"nominal", nominal},
                  {"wall loss", q - nominal},
                  {field},
                  {"offset"},
                  {"placement"},
                  {"rotation"},
                  {"temperature"},
                  {"sound speed"},
                  {"angle"}};
    // A single source takes the whole increase, which needs no more solves.
    if (mean && !settings.has_bench_errors)
      add_row(budget, {field, *mean - q});
    else if (settings.uses_noise)
      for (const BudgetRow &row : itemize_errors(model.waves(), *design.random_input(),
                                                 settings.objective, design.make_sampler().get()))
        add_row(budget, row);
    budget.push_back(
      {"interaction", mean && settings.has_bench_errors ? *mean - total_of(budget) : 0});
    return budget;
  }

  template Budget draw_up_budget(DesignModel<2> &, Model &, const Results &);
  template Budget draw_up_budget(DesignModel<3> &, Model &, const Results &);
} // namespace cloak
