#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/parallel/failure.h>
#include <cloak/solvers/mumps.h>
#include <cloak/solvers/ordering.h>

#include <dmumps_c.h>
#include <zmumps_c.h>

#include <functional>
#include <numeric>

namespace cloak
{
  namespace
  {
    enum Job
    {
      start = -1,
      finish = -2,
      analysis = 1,
      factorization = 2,
      solution = 3
    };

    /// The numbers of the ICNTL controls in MUMPS's manual.
    enum Control
    {
      error_stream = 1,
      warning_stream = 2,
      information_stream = 3,
      print_level = 4,
      column_permutation = 6,
      ordering = 7,
      scaling = 8,
      ordering_strategy = 12,
      extra_workspace = 14,
      matrix_distribution = 18,
      load_format = 20,
      solution_distribution = 21,
      columns_at_once = 27,
      analysis_kind = 28,
      low_rank = 35
    };

    /// With distributed loads, MUMPS crashes on a fault in the Fortran bindings of older MPICH.
#if (defined(MPICH_NUMVERSION) && MPICH_NUMVERSION < 40000101) || defined(CLOAK_GATHER_LOADS)
    constexpr bool gathers_loads = true;
#else
    constexpr bool gathers_loads = false;
#endif

    bool lacks_workspace(const int status)
    {
      return status == -8 || status == -9 || status == -11 || status == -14 || status == -17 ||
             status == -20;
    }

    std::string explain(const int status)
    {
      if (lacks_workspace(status))
        return "its workspace was too small even after being enlarged, so the matrix is nearly "
               "singular. Check that the mesh has a PML and no loose parts";
      if (status == -5 || status == -7 || status == -13 || status == -19)
        return "it ran out of memory. Use more nodes with a larger Solver/Ranks per group, Method "
               "= block iterative, or a coarser mesh";
      if (status == -6 || status == -10)
        return "the matrix is singular. Check that the mesh has a PML and no loose parts";
      return "see the error codes in its manual";
    }

    /// Copies between a row-major and a column-major array, in tiles that stay in cache.
    template <typename Copy>
    void in_tiles(const int n_rows, const int n_columns, const Copy &copy)
    {
      constexpr int tile = 16;
      for (int first = 0; first < n_rows; first += tile)
        for (int j = 0; j < n_columns; ++j)
          for (int i = first; i < std::min(n_rows, first + tile); ++i)
            copy(i, j);
    }
  } // namespace

  template <typename T>
  struct Mumps<T>::Instance
  {
    static constexpr bool is_real = std::is_same_v<T, double>;
    using Entry = std::conditional_t<is_real, double, ZMUMPS_COMPLEX>;

    int &control(const Control number) { return data.icntl[number - 1]; }

    /// MUMPS takes a null pointer for an error even where there is nothing to point at.
    Entry *entries(T *first)
    {
      return reinterpret_cast<Entry *>(first != nullptr ? first : &no_entry);
    }
    int *indices(std::vector<int> &list) { return list.empty() ? &no_index : list.data(); }

    int call(const Job job)
    {
      data.job = job;
      if constexpr (is_real)
        dmumps_c(&data);
      else
        zmumps_c(&data);
      return data.infog[0];
    }

    /// A solve that lacks workspace gets it from a new factorization. `load` puts its right-hand
    /// side in place.
    void run(
      const Job job, const std::function<void()> &load = [] {})
    {
      constexpr int most_retries = 8;
      load();
      for (int retries = 0;
           lacks_workspace(call(job)) && job >= factorization && retries < most_retries; ++retries)
      {
        control(extra_workspace) = 2 * std::max(control(extra_workspace), 20);
        if (job == solution)
          run(factorization);
        load();
      }
      if (data.infog[0] < 0)
        throw RunError(text("MUMPS failed with error ", data.infog[0], " (detail ", data.infog[1],
                            "): ", explain(data.infog[0]), "."));
    }

    std::conditional_t<is_real, DMUMPS_STRUC_C, ZMUMPS_STRUC_C> data{};
    bool analysed = false;
    std::vector<int> rows;
    std::vector<int> columns;
    std::vector<T> values;
    T no_entry = 0;
    int no_index = 0;
  };

  template <typename T>
  Mumps<T>::Mumps(std::shared_ptr<const Unknowns> numbering, const MumpsOptions &options)
    : unknowns(std::move(numbering)), dissects(options.dissects),
      instance(std::make_unique<Instance>())
  {
    const Communicator &group = unknowns->layout->group();
    instance->data.comm_fortran = MPI_Comm_c2f(group.handle());
    instance->data.par = 1;
    // The positive definite mode of the real solver needs no pivoting.
    instance->data.sym = Instance::is_real ? 1 : 2;
    instance->run(start);
    for (const Control unwanted : {error_stream, warning_stream, information_stream, print_level,
                                   column_permutation, scaling})
      instance->control(unwanted) = 0;
    instance->control(ordering_strategy) = 1;
    instance->control(analysis_kind) = 1;
    instance->control(extra_workspace) = options.extra_workspace;
    instance->control(matrix_distribution) = 3;
    instance->control(load_format) = group.size() > 1 && !gathers_loads ? 10 : 0;
    instance->control(solution_distribution) = group.size() > 1 ? 1 : 0;
    // KEEP(1) merges fronts with fewer pivots than this. Fewer and larger ones solve faster.
    instance->data.keep[0] = 16;
    if (options.low_rank_tolerance > 0)
    {
      instance->control(low_rank) = 2;
      instance->data.cntl[6] = options.low_rank_tolerance;
    }
  }

  template <typename T>
  Mumps<T>::~Mumps()
  {
    if (!is_failing_among(unknowns->layout->group()))
      instance->call(finish);
  }

  template <typename T>
  void Mumps<T>::release_entries()
  {
    instance->values = std::vector<T>();
  }

  template <typename T>
  void Mumps<T>::factorize(const SparseMatrix &matrix)
  {
    const SparsityPattern &pattern = *matrix.pattern;
    release_entries();
    Triplets entries;
    entries.reserve(pattern.columns.size() / 2 + pattern.rows());
    for (int row = 0; row < pattern.rows(); ++row)
      for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
        if (const int j = unknowns->numbers[pattern.columns[k]];
            j >= 0 && j <= unknowns->numbers[row])
          entries.add(row, pattern.columns[k], matrix.value(k));
    factorize(std::move(entries));
  }

  template <typename T>
  void Mumps<T>::factorize(Triplets entries)
  {
    if (unknowns->size == 0)
      return;
    // MUMPS counts from 1, and adds up the entries that several ranks give.
    if (!instance->analysed)
    {
      instance->rows = std::move(entries.rows);
      instance->columns = std::move(entries.columns);
      for (std::vector<int> *indices : {&instance->rows, &instance->columns})
        for (int &index : *indices)
          index = unknowns->numbers[index] + 1;
    }
    std::vector<T> &values = instance->values;
    if constexpr (Instance::is_real)
    {
      values.clear();
      for (const Complex &value : entries.values)
        values.push_back(value.real());
    }
    else
      values = std::move(entries.values);
    entries = {};
    AssertDimension(values.size(), instance->rows.size());
    auto &data = instance->data;
    data.n = unknowns->size;
    data.nnz_loc = static_cast<MUMPS_INT8>(values.size());
    data.irn_loc = instance->indices(instance->rows);
    data.jcn_loc = instance->indices(instance->columns);
    data.a_loc = instance->entries(values.data());
    if (!instance->analysed)
    {
      constexpr int given_order = 1;
      constexpr int minimum_fill = 2;
      std::vector<int> order;
      if (dissects)
        order = nested_dissection(unknowns->size, instance->rows, instance->columns,
                                  unknowns->layout->group());
      instance->control(ordering) = dissects ? given_order : minimum_fill;
      data.perm_in = instance->indices(order);
      instance->run(analysis);
      data.perm_in = nullptr;
      instance->analysed = true;
    }
    instance->run(factorization);
    count_operations(data.rinfo[2] * (Instance::is_real ? 1 : 4));
  }

  template <typename T>
  void Mumps<T>::solve(Dense<T> &block) const
  {
    AssertDimension(block.rows(), unknowns->layout->rows());
    Assert(unknowns->size == 0 || instance->analysed,
           dealii::ExcMessage("The matrix must be factorized first."));
    if (unknowns->size == 0)
      return;
    const std::vector<int> &rows = unknowns->owned_rows;
    Dense<T> by_columns(block.columns(), count(rows));
    const auto load = [&]
    {
      in_tiles(count(rows), block.columns(),
               [&](const int i, const int j) { by_columns(j, i) = block(rows[i], j); });
    };
    auto &data = instance->data;
    data.nrhs = instance->control(columns_at_once) = block.columns();
    // A negative count of the factor's entries is in millions.
    const double factor_entries = data.info[26] < 0 ? -1e6 * data.info[26] : data.info[26];
    count_operations(factor_entries * block.columns() * (Instance::is_real ? 4 : 16));
    if (unknowns->layout->group().size() > 1)
    {
      load();
      return solve_distributed(by_columns, block);
    }
    data.lrhs = count(rows);
    data.rhs = instance->entries(by_columns.data());
    instance->run(solution, load);
    in_tiles(count(rows), block.columns(),
             [&](const int i, const int j) { block(rows[i], j) = by_columns(j, i); });
  }

  template <typename T>
  void Mumps<T>::solve_distributed(Dense<T> &by_columns, Dense<T> &block) const
  {
    auto &data = instance->data;
    const int n_owned = by_columns.columns();
    std::vector<int> load_numbers(n_owned);
    std::iota(load_numbers.begin(), load_numbers.end(), unknowns->first + 1);
    data.nloc_rhs = n_owned;
    data.lrhs_loc = std::max(1, n_owned);
    data.irhs_loc = instance->indices(load_numbers);
    const Communicator &group = unknowns->layout->group();

    // The solution comes where the pivots were, so it has to travel to its owners.
    int n_pivots = 0;
    std::vector<int> pivots;
    Dense<T> at_pivots;
    instance->run(solution,
                  [&]
                  {
                    // A solve that fails may spoil a gathered load.
                    if (gathers_loads)
                    {
                      by_columns =
                        group.gather_rows(block.select_rows(unknowns->owned_rows)).transpose();
                      data.lrhs = unknowns->size;
                    }
                    (gathers_loads ? data.rhs : data.rhs_loc) =
                      instance->entries(by_columns.data());
                    n_pivots = data.info[22];
                    data.lsol_loc = std::max(1, n_pivots);
                    pivots.resize(data.lsol_loc);
                    at_pivots = Dense<T>(block.columns(), data.lsol_loc);
                    data.isol_loc = pivots.data();
                    data.sol_loc = instance->entries(at_pivots.data());
                  });
    by_columns = {};

    std::vector<int> order(n_pivots);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](const int a, const int b) { return pivots[a] < pivots[b]; });
    std::vector<std::int64_t> numbers(n_pivots);
    for (int i = 0; i < n_pivots; ++i)
      numbers[i] = pivots[order[i]] - 1;
    Dense<T> outgoing(n_pivots, block.columns());
    in_tiles(n_pivots, block.columns(),
             [&](const int i, const int j) { outgoing(i, j) = at_pivots(j, order[i]); });
    at_pivots = {};
    const Routing routing(group, n_owned, numbers);
    const Dense<T> incoming = group.exchange_rows(outgoing, routing.sent, routing.received);
    for (int i = 0; i < incoming.rows(); ++i)
      std::copy_n(incoming.row_data(i), block.columns(),
                  block.row_data(unknowns->owned_rows[routing.places[i]]));
  }

  template class Mumps<double>;
  template class Mumps<Complex>;
} // namespace cloak
