#include <cloak/base/errors.h>
#include <cloak/output/checkpoint.h>

namespace cloak
{
  namespace
  {

    template <typename Row>
    Matrix rows_as_table(const std::vector<Row> &rows)
    {
      Matrix table(count(rows), count(Row::names));
      for (int i = 0; i < table.rows(); ++i)
        std::copy(rows[i].values.begin(), rows[i].values.end(), table.row_data(i));
      return table;
    }

    template <typename Row>
    std::vector<Row> rows_from_table(const Matrix &table)
    {
      std::vector<Row> rows(table.rows());
      for (int i = 0; i < table.rows(); ++i)
        std::copy_n(table.row_data(i), std::min(table.columns(), count(Row::names)),
                    rows[i].values.begin());
      return rows;
    }
  } // namespace

  void store_settings(Archive &archive, const std::string &prefix, const SettingTexts &settings)
  {
    for (const auto &[key, value] : settings)
      archive.texts[prefix + key] = value;
  }

  SettingTexts restore_settings(const Archive &archive, const std::string &prefix)
  {
    SettingTexts settings;
    for (const auto &[name, value] : archive.texts)
      if (name.rfind(prefix, 0) == 0)
        settings[name.substr(prefix.size())] = value;
    return settings;
  }

  void store_progress(Archive &archive, const RunPosition &position, const Results &results)
  {
    archive.put("position", {1. * position.cycle, 1. * position.stage, 1. * position.stage_start,
                             1. * position.iteration, position.started ? 1. : 0.,
                             1. * results.iterations, 1. * results.evaluations});
    archive.put_table("history", rows_as_table(results.history));
    archive.put_table("cycles", rows_as_table(results.cycles));
    for (int c = 0; c < count(results.cycles); ++c)
    {
      const CycleRecord &cycle = results.cycles[c];
      archive.put(text("eigenvalues of cycle ", c), cycle.eigenvalues);
      archive.put(text("powers of cycle ", c), {cycle.echo_power, cycle.at_receivers});
    }
  }

  RunPosition restore_progress(const Archive &archive, Results &results)
  {
    const std::vector<double> numbers = archive.list("position");
    const auto whole = [&](const int i) { return static_cast<int>(numbers.at(i)); };
    results.iterations = whole(5);
    results.evaluations = whole(6);
    results.history = rows_from_table<HistoryRow>(archive.table("history"));
    results.cycles = rows_from_table<CycleRecord>(archive.table("cycles"));
    for (int c = 0; c < count(results.cycles); ++c)
    {
      CycleRecord &cycle = results.cycles[c];
      cycle.eigenvalues = archive.list(text("eigenvalues of cycle ", c));
      // Earlier checkpoints lack these.
      if (const std::string name = text("powers of cycle ", c); archive.has(name))
        std::tie(cycle.echo_power, cycle.at_receivers) =
          std::pair(archive.list(name).at(0), archive.list(name).at(1));
    }
    return {whole(0), whole(1), whole(2), whole(3), whole(4) != 0};
  }

  void store_optimizer(Archive &archive, const OptimizerState &state, const Discretization &space)
  {
    std::vector<const Vector *> columns{&state.x, &state.at_x.gradient, &state.factor_x};
    for (const SecantPair &pair : state.pairs)
      columns.insert(columns.end(), {&pair.step, &pair.change});
    Matrix table(count(state.x), count(columns));
    for (int j = 0; j < count(columns); ++j)
      if (columns[j]->size() == state.x.size())
        table.col(j) = view(*columns[j]);
    archive.put_table("cells", std::move(table), space.cloak_numbers());
    archive.put("optimizer", {state.at_x.value, state.shifted ? 1. : 0., state.first_gradient_norm,
                              state.damping, 1. * state.factor_age, state.reach});
  }

  OptimizerState restore_optimizer(const Archive &archive, const Discretization &space)
  {
    if (space.cloak_numbers().total(space.n_cloak_cells()) != archive.count_rows("cells"))
      throw RunError("The checkpoint's design does not fit its mesh.");
    const Matrix table = archive.table("cells", space.cloak_numbers());
    const std::vector<double> numbers = archive.list("optimizer");
    OptimizerState state{column(table, 0),
                         {numbers.at(0), column(table, 1)},
                         numbers.at(1) != 0,
                         numbers.at(2),
                         {},
                         numbers.at(3),
                         column(table, 2),
                         static_cast<int>(numbers.at(4)),
                         numbers.at(5)};
    for (int j = 3; j < table.columns(); j += 2)
      state.pairs.push_back({column(table, j), column(table, j + 1)});
    return state;
  }

  void store_samples(Archive &archive, const ValidationSums &sums, const Vector &tau,
                     const Discretization &space, const Receivers &receivers)
  {
    archive.put_table("tau", as_column(tau), space.cloak_numbers());
    archive.put_table("samples", sums.q);
    archive.put("done", as_list(sums.done));
    if (!receivers.empty())
    {
      archive.put("receivers", receivers.coordinates());
      archive.put_table("squares", sums.squares);
    }
    // The fields are stored by the nodes of each cell, since only cells have an identity.
    archive.put_table("fields", sums.fields.select_rows(space.cell_rows()),
                      space.cell_numbers().subdivided(space.nodes_per_cell()));
  }

  std::optional<ValidationSums> restore_samples(const Archive &archive, const Vector &tau,
                                                const Discretization &space,
                                                const Receivers &receivers)
  {
    if (!receivers.empty() &&
        (!archive.has("receivers") || archive.list("receivers") != receivers.coordinates()))
      return {};
    const Numbering nodes = space.cell_numbers().subdivided(space.nodes_per_cell());
    if (space.cloak_numbers().total(count(tau)) != archive.count_rows("tau") ||
        nodes.total(count(space.cell_rows())) != archive.count_rows("fields"))
      return {};
    const Vector saved_tau = column(archive.table("tau", space.cloak_numbers()));
    if (space.group().any(!view(tau - saved_tau).isZero(1e-9)))
      return {};
    const Matrix fields = archive.table("fields", nodes);
    ValidationSums sums{archive.table("samples"), as_vector(archive.list("done")),
                        Matrix(space.layout()->rows(), fields.columns()),
                        receivers.empty() ? Matrix() : archive.table("squares")};
    for (int k = 0; k < fields.rows(); ++k)
      sums.fields.row(space.cell_rows()[k]) = fields.row(k);
    return sums;
  }
} // namespace cloak
