#include <cloak/base/dense_algebra.h>
#include <cloak/solvers/mumps.h>
#include <cloak/wave/condensation.h>

namespace cloak
{
  namespace
  {
    /// Marks the rows of the cloak, of other fluids and of cells at a wall, where all loads act,
    /// those that other ranks have too, and their parents.
    std::vector<bool> rows_to_keep(const Discretization &discretization)
    {
      std::vector<bool> keep(discretization.layout()->rows());
      const auto add = [&](const int row)
      {
        keep[row] = true;
        if (const HangingNode *node = discretization.layout()->hanging(row))
          for (const int parent : node->parents)
            keep[parent] = true;
      };
      const std::vector<bool> is_shared = discretization.layout()->shared();
      for (int row = 0; row < count(keep); ++row)
        if (is_shared[row])
          add(row);
      for (const int row : discretization.cloak_rows())
        add(row);
      for (const WallPoint &point : discretization.wall_points())
        for (int i = 0; i < discretization.nodes_per_cell(); ++i)
          add(discretization.rows_of(point.cell)[i]);
      for (int cell = 0; cell < discretization.n_cells(); ++cell)
        for (int i = 0;
             i < discretization.nodes_per_cell() && discretization.is_in_other_fluid(cell); ++i)
          add(discretization.rows_of(cell)[i]);
      return keep;
    }

    /// The rows on one side that have a neighbour on the other.
    std::vector<int> rows_at_border(const SparsityPattern &pattern, const std::vector<bool> &keep,
                                    const bool side)
    {
      std::vector<int> rows;
      const int *columns = pattern.columns.data();
      for (int row = 0; row < pattern.rows(); ++row)
        if (keep[row] == side &&
            std::any_of(columns + pattern.starts[row], columns + pattern.starts[row + 1],
                        [&](const int j) { return keep[j] != side; }))
          rows.push_back(row);
      return rows;
    }
  } // namespace

  int Condensation::count_boundary_unknowns(const Discretization &discretization)
  {
    return count(rows_at_border(*discretization.pattern(), rows_to_keep(discretization), true));
  }

  Condensation::Condensation(const Discretization &discretization, const SystemMatrices &whole,
                             SparseMatrix &bare, const Communicator &column_sharers,
                             const SolvePlan &plan)
    : whole_layout(discretization.layout()), whole_operator(std::move(bare)),
      observed_rows(whole.observation->occupied_rows())
  {
    build_layout(discretization, whole, plan.solver);

    std::optional<Multifrontal::Condensed> blocks;
    if (uses_built_in_solver(plan.solver))
      blocks = blocks_by_fronts(*whole.observation, discretization.dimension());
    if (column_sharers.any(!blocks))
      blocks = blocks_by_solves(*whole.observation, column_sharers, plan.columns_at_once);

    // A rank's piece of the host may have no PML, and then resonates by itself at some frequencies.
    // W grows with the square of the Schur complement, and rounding would spoil Q.
    const std::vector<double> &entries = whole_operator.real;
    const MultiVector &schur = blocks.value().matrix;
    resonates = column_sharers.any(discretization.group().any(
      schur.size() > 0 &&
      schur.cwiseAbs().maxCoeff() > 1e6 * *std::max_element(entries.begin(), entries.end())));

    std::vector<std::size_t> starts{0, boundary.size()};
    std::vector<int> members = boundary;
    const SparsityPattern &pattern = *whole_operator.pattern;
    for (const int row : kept)
      for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
        if (const int other = pattern.columns[k]; other <= row && place[other] >= 0)
        {
          members.insert(members.end(), {place[row], place[other]});
          starts.push_back(members.size());
        }
    const auto condensed_pattern = SparsityPattern::of_cliques(count(kept), starts, members);
    bare = with_dense_block(whole_operator, blocks.value().matrix, condensed_pattern);
    condensed.observation = std::make_shared<SparseMatrix>(
      with_dense_block(*whole.observation, blocks.value().form, condensed_pattern));
  }

  Multifrontal::Condensed Condensation::apply_blocks(const SparseMatrix &observation,
                                                     const MultiVector &values) const
  {
    MultiVector field(count(kept), values.columns());
    field.add_rows(boundary, values);
    const MultiVector extended = extend_locally(field);
    MultiVector observed(extended.rows(), values.columns());
    observed.add_rows(observed_rows,
                      observation.multiply_rows(observed_rows, extended).conjugate());
    return {whole_operator.multiply_rows(whole_boundary, extended),
            reduce_locally(std::move(observed)).select_rows(boundary).conjugate()};
  }

  std::optional<Multifrontal::Condensed>
  Condensation::blocks_by_fronts(const SparseMatrix &observation, const int dimension) const
  {
    auto blocks = Multifrontal::condense(whole_operator, observation, eliminated->owned_rows,
                                         whole_boundary, dimension);
    if (!blocks)
      return {};
    const MultiVector probe = probe_weights<Complex>(count(boundary));
    const Multifrontal::Condensed solved = apply_blocks(observation, probe);
    const auto agrees = [&](const MultiVector &block, const MultiVector &expected)
    { return (product(block, probe) - expected).norm() <= direct_residual * expected.norm(); };
    if (!agrees(blocks->matrix, solved.matrix) || !agrees(blocks->form, solved.form))
      blocks.reset();
    return blocks;
  }

  Multifrontal::Condensed Condensation::blocks_by_solves(const SparseMatrix &observation,
                                                         const Communicator &column_sharers,
                                                         const int columns_at_once) const
  {
    const int n = count(boundary);
    const Range own = column_sharers.share(n);
    Multifrontal::Condensed blocks{MultiVector(n, own.size), MultiVector(n, own.size)};
    for (const Range &part : own.pieces(columns_at_once))
    {
      MultiVector units(n, part.size);
      units.middleRows(part.first, part.size).setIdentity();
      const Multifrontal::Condensed columns = apply_blocks(observation, units);
      blocks.matrix.set_columns(part.first - own.first, columns.matrix);
      blocks.form.set_columns(part.first - own.first, columns.form);
    }
    return {column_sharers.join_columns(blocks.matrix, n),
            column_sharers.join_columns(blocks.form, n)};
  }

  void Condensation::build_layout(const Discretization &discretization, const SystemMatrices &whole,
                                  const SolverSettings &solver)
  {
    const std::vector<bool> keep = rows_to_keep(discretization);
    // The cloak's rows come first and in order, so that moving a multivector to or from the cloak
    // is mostly a plain copy. The ghosts must come last.
    place.assign(keep.size(), -1);
    const auto add = [&](const int row)
    {
      place[row] = count(kept);
      kept.push_back(row);
    };
    for (const int row : discretization.cloak_rows())
      if (row < whole_layout->owned_rows())
        add(row);
    for (int row = 0; row < count(keep); ++row)
      if (keep[row] && place[row] < 0)
        add(row);
    condensed.is_only_cloak = kept == discretization.cloak_rows();
    whole_boundary = rows_at_border(*discretization.pattern(), keep, true);
    beside_boundary = rows_at_border(*discretization.pattern(), keep, false);
    for (const int row : whole_boundary)
      boundary.push_back(place[row]);
    for (const int row : discretization.cloak_rows())
      condensed.cloak_rows.push_back(place[row]);

    std::vector<bool> fixed;
    fixed.reserve(kept.size());
    for (const int row : kept)
      fixed.push_back(whole.unknowns->numbers[row] < 0);
    condensed.unknowns = std::make_shared<Unknowns>(
      std::make_shared<NodeLayout>(whole_layout->restricted(kept)), fixed);
    std::vector<bool> is_given = keep;
    for (int row = 0; row < count(keep); ++row)
      is_given[row] = keep[row] || whole.unknowns->numbers[row] < 0;
    eliminated = std::make_shared<Unknowns>(
      std::make_shared<NodeLayout>(Communicator(), count(keep)), is_given);
    outside = make_direct_solver(solver, eliminated, discretization.dimension());
    outside->factorize(whole_operator);
  }

  SparseMatrix Condensation::with_dense_block(const SparseMatrix &whole, const MultiVector &dense,
                                              std::shared_ptr<const SparsityPattern> pattern) const
  {
    SparseMatrix matrix(std::move(pattern), true);
    const auto set = [&](const int row, const int other, const Complex &value)
    {
      const std::size_t k = matrix.pattern->position(row, other);
      matrix.real[k] = value.real();
      matrix.imaginary[k] = value.imag();
    };
    for (const int row : kept)
      for (std::size_t k = whole.pattern->starts[row]; k < whole.pattern->starts[row + 1]; ++k)
        if (const int other = place[whole.pattern->columns[k]]; other >= 0)
          set(place[row], other, whole.value(k));
    for (int i = 0; i < count(boundary); ++i)
      for (int j = 0; j < count(boundary); ++j)
        set(boundary[i], boundary[j], dense(i, j));
    return matrix;
  }

  MultiVector Condensation::padded(const MultiVector &field) const
  {
    AssertDimension(field.rows(), count(kept));
    MultiVector whole(count(place), field.columns());
    whole.add_rows(kept, field);
    return whole;
  }

  MultiVector Condensation::extend(const MultiVector &field) const
  {
    MultiVector whole = extend_locally(field);
    whole_layout->distribute(whole);
    return whole;
  }

  MultiVector Condensation::extend_locally(const MultiVector &field) const
  {
    MultiVector whole = padded(field);
    MultiVector load(whole.rows(), whole.columns());
    load.add_rows(beside_boundary, -whole_operator.multiply_rows(beside_boundary, whole));
    whole = outside->solve(std::move(load));
    for (int i = 0; i < count(kept); ++i)
      whole.row(kept[i]) = field.row(i);
    return whole;
  }

  MultiVector Condensation::reduce(MultiVector load) const
  {
    whole_layout->collect(load);
    return reduce_locally(std::move(load));
  }

  MultiVector Condensation::reduce_locally(MultiVector load) const
  {
    MultiVector inside = load.select_rows(kept);
    inside.add_rows(boundary,
                    -whole_operator.multiply_rows(whole_boundary, outside->solve(std::move(load))));
    return inside;
  }

  DenseRows Condensation::reduce(const DenseRows &whole) const
  {
    if (whole.weights.columns() == 0)
      return whole;
    MultiVector load(count(place), whole.weights.columns());
    load.add_rows(whole.rows, whole.weights);
    // The rim of a tight domain is mostly kept, which saves the solves.
    const bool needs_solves = whole_layout->group().any(std::any_of(
      whole.rows.begin(), whole.rows.end(), [&](const int row) { return place[row] < 0; }));
    load = needs_solves ? reduce(std::move(load)) : kept_part(load);
    std::vector<int> rows;
    for (int row = 0; row < load.rows(); ++row)
      if (!load.row(row).isZero(0))
        rows.push_back(row);
    return {rows, load.select_rows(rows), whole.gram, whole.incident, whole.of_source};
  }
} // namespace cloak
