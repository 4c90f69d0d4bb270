#include <cloak/solvers/linear_solver.h>

namespace cloak
{
  namespace
  {
    /// Factorizes a matrix together with the unknowns of its Border, which follow the owned rows.
    /// That keeps it sparse, and free of the poles that their elimination would give it.
    class BorderedSolver : public HelmholtzSolver
    {
    public:
      BorderedSolver(const SolverSettings &solver_settings,
                     std::shared_ptr<const Unknowns> numbering, const int mesh_dimension)
        : HelmholtzSolver(std::move(numbering)), settings(solver_settings),
          dimension(mesh_dimension)
      {
      }

    private:
      void prepare() override
      {
        const Border &border = matrix.border.value();
        const SparseMatrix own = border.unknowns
                                   ? border.unknowns->matrix()
                                   : SparseMatrix(std::make_shared<SparsityPattern>(), true);
        const Triplets coupling = border.unknowns ? border.unknowns->coupling() : Triplets();
        if (unknowns->layout->group().any(!whole ||
                                          (border.unknowns && own.pattern != own_pattern)))
        {
          own_pattern = own.pattern;
          number_rows();
          make_pattern(coupling);
        }
        SparseMatrix sum(pattern, true);
        visit_entries(own, coupling,
                      [&](const int row, const int column, const Complex &value)
                      {
                        const std::size_t k = pattern->position(row, column);
                        sum.real[k] += value.real();
                        sum.imaginary[k] += value.imag();
                      });
        whole->factorize(std::move(sum));
      }

      MultiVector find_fields(const MultiVector &load,
                              const SolveHints<Complex> & /*hints*/) override
      {
        MultiVector padded(pattern->rows(), load.columns());
        padded.add_rows(places, load);
        return whole->solve(std::move(padded)).select_rows(places);
      }

      void number_rows()
      {
        const NodeLayout &layout = *unknowns->layout;
        const int n_further = own_pattern->rows();
        places.resize(layout.rows());
        std::vector<bool> is_fixed(layout.rows() + n_further);
        for (int row = 0; row < layout.rows(); ++row)
        {
          places[row] = row < layout.owned_rows() ? row : row + n_further;
          is_fixed[places[row]] = unknowns->numbers[row] < 0;
        }
        whole =
          make_direct_solver(settings,
                             std::make_shared<Unknowns>(
                               std::make_shared<NodeLayout>(layout.extended(n_further)), is_fixed),
                             dimension);
      }

      template <typename Visitor>
      void visit_entries(const SparseMatrix &own, const Triplets &coupling,
                         const Visitor &visit) const
      {
        const auto visit_matrix = [&](const SparseMatrix &part, const auto &place)
        {
          for (int row = 0; row < part.pattern->rows(); ++row)
            for (std::size_t k = part.pattern->starts[row]; k < part.pattern->starts[row + 1]; ++k)
              visit(place(row), place(part.pattern->columns[k]), part.value(k));
        };
        const int first = unknowns->layout->owned_rows();
        visit_matrix(matrix, [&](const int row) { return places[row]; });
        visit_matrix(own, [&](const int row) { return first + row; });
        for (int i = 0; i < count(coupling.rows); ++i)
        {
          const int row = places[matrix.border->rows[coupling.columns[i]]];
          visit(row, first + coupling.rows[i], coupling.values[i]);
          visit(first + coupling.rows[i], row, coupling.values[i]);
        }
      }

      void make_pattern(const Triplets &coupling)
      {
        std::vector<std::vector<int>> by_row(places.size() + own_pattern->rows());
        visit_entries(SparseMatrix(own_pattern, false), coupling,
                      [&](const int row, const int column, const Complex & /*value*/)
                      { by_row[row].push_back(column); });
        const auto entries = std::make_shared<SparsityPattern>();
        for (std::vector<int> &columns : by_row)
        {
          std::sort(columns.begin(), columns.end());
          entries->columns.insert(entries->columns.end(), columns.begin(),
                                  std::unique(columns.begin(), columns.end()));
          entries->starts.push_back(entries->columns.size());
        }
        pattern = entries;
      }

      SolverSettings settings;
      int dimension;
      std::shared_ptr<const SparsityPattern> own_pattern;
      /// For each row of the given matrix, its row in the whole one.
      std::vector<int> places;
      std::shared_ptr<const SparsityPattern> pattern;
      std::unique_ptr<HelmholtzSolver> whole;
    };
  } // namespace

  std::unique_ptr<HelmholtzSolver>
  make_bordered_solver(const SolverSettings &settings,
                       const std::shared_ptr<const Unknowns> &unknowns, const int dimension)
  {
    return std::make_unique<BorderedSolver>(settings, unknowns, dimension);
  }
} // namespace cloak
