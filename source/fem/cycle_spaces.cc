#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/fem/cell_assembly.h>
#include <cloak/fem/cycle_spaces.h>
#include <cloak/fem/embedding.h>

namespace cloak
{
  namespace
  {
    /// Returns the change of basis that multiplies the square of a polynomial's highest Legendre
    /// component by the weight.
    Matrix blend(const std::vector<double> &nodes, const double weight)
    {
      const int n = count(nodes);
      Matrix legendre(n, 1);
      Matrix leading(1, n);
      for (int i = 0; i < n; ++i)
      {
        legendre(i, 0) = std::legendre(n - 1, 2 * nodes[i] - 1);
        leading(0, i) = 1;
        for (int j = 0; j < n; ++j)
          leading(0, i) /= j == i ? 1 : nodes[i] - nodes[j];
      }
      return Matrix::Identity(n, n) + (std::sqrt(weight) - 1) / product(leading, legendre)(0, 0) *
                                        product(legendre, leading);
    }

    /// Elements of some degree on some of the cells. They vanish on the other cells, and wherever
    /// the whole space's unknowns do.
    class ElementSpace : public CycleSpace
    {
    public:
      ElementSpace(const Discretization &space, const Unknowns &fine_unknowns, const int degree,
                   std::vector<bool> on_cells)
        : has_cell(std::move(on_cells)), fine(space.nodes()),
          coarse(degree < fine.degree() ? space.nodes_of_degree(degree) : fine),
          interpolation(cell_interpolation(coarse, fine)),
          numbering(std::make_shared<Unknowns>(coarse.layout, fixed_rows(fine_unknowns)))
      {
        if (degree < fine.degree())
          embedding.emplace(coarse, fine);
      }

      std::shared_ptr<const Unknowns> unknowns() const override { return numbering; }

      SparseMatrix project(const SparseMatrix &matrix) const override
      {
        const PhaseTimer timer(Phase::assembly);
        // The pattern is quick to make, and too large to keep beside the factors.
        CellPattern pattern{*coarse.layout};
        for (int cell = 0; cell < coarse.n_cells(); ++cell)
          if (has_cell[cell])
            pattern.add(coarse.rows_of(cell), coarse.nodes_per_cell());
        SparseMatrix result(pattern.finish(), true);
        // On a lower degree a wave runs too fast, and soon has the wrong phase. Doubling the weight
        // of the highest component cancels the leading term of that error. It is the optimal blend
        // of Gauss's and Lobatto's rules (Ainsworth and Wajid, 2010).
        const EdgeShapes shapes{coarse.nodes_1d, blend(coarse.nodes_1d, embedding ? 2 : 1)};
        for (const UnassembledPart &part : matrix.unassembled)
          part.matrix->visit_cells(shapes, has_cell,
                                   [&](const int cell, const MultiVector &local)
                                   {
                                     add_cell_matrix(*coarse.layout, coarse.rows_of(cell),
                                                     MultiVector(part.factor * local), result);
                                   });
        add_stored_entries(matrix, result);
        return result;
      }

      MultiVector prolong(const MultiVector &fields) const override
      {
        return embedding ? embedding->prolong(fields) : fields;
      }
      MultiVector restrict(const MultiVector &loads) const override
      {
        return embedding ? embedding->restrict(loads) : loads;
      }

    private:
      std::vector<bool> fixed_rows(const Unknowns &fine_unknowns) const
      {
        std::vector<bool> is_fixed(coarse.layout->rows());
        const auto fix = [&](const int cell, const int node)
        {
          coarse.layout->for_each_parent(coarse.rows_of(cell)[node],
                                         [&](const int row, double /*weight*/)
                                         { is_fixed[row] = true; });
        };
        for (int cell = 0; cell < fine.n_cells(); ++cell)
        {
          for (int j = 0; j < coarse.nodes_per_cell() && !has_cell[cell]; ++j)
            fix(cell, j);
          for (int i = 0; i < fine.nodes_per_cell(); ++i)
            if (const int row = fine.rows_of(cell)[i];
                fine_unknowns.numbers[row] < 0 && fine.layout->hanging(row) == nullptr)
              for (int j = 0; j < coarse.nodes_per_cell(); ++j)
                if (std::abs(interpolation(i, j)) > 1e-10)
                  fix(cell, j);
        }
        return is_fixed;
      }

      /// Each entry joins two nodes of some cell, and the first such cell takes it.
      void add_stored_entries(const SparseMatrix &matrix, SparseMatrix &result) const
      {
        const SparsityPattern &pattern = *matrix.pattern;
        const int n = fine.nodes_per_cell();
        std::vector<bool> is_taken(pattern.columns.size());
        std::vector<int> node_of(pattern.rows(), -1);
        const MultiVector p = interpolation.cast<Complex>();
        for (int cell = 0; cell < fine.n_cells(); ++cell)
        {
          if (!has_cell[cell])
            continue;
          const int *rows = fine.rows_of(cell);
          for (int i = 0; i < n; ++i)
            node_of[rows[i]] = i;
          MultiVector local;
          for (int i = 0; i < n; ++i)
            for (std::size_t k = pattern.starts[rows[i]]; k < pattern.starts[rows[i] + 1]; ++k)
              if (const int j = node_of[pattern.columns[k]];
                  j >= 0 && !is_taken[k] && matrix.value(k) != 0.)
              {
                if (local.rows() == 0)
                  local = MultiVector(n, n);
                local(i, j) = matrix.value(k);
                is_taken[k] = true;
              }
          for (int i = 0; i < n; ++i)
            node_of[rows[i]] = -1;
          if (local.rows() > 0)
            add_cell_matrix(*coarse.layout, coarse.rows_of(cell),
                            transposed_product(p, product(local, p)), result);
        }
      }

      std::vector<bool> has_cell;
      const NodeSpace &fine;
      NodeSpace coarse;
      Matrix interpolation;
      std::shared_ptr<const Unknowns> numbering;
      std::optional<Embedding> embedding;
    };

    /// Returns the lowest degree below the space's own with enough nodes in a wavelength.
    int first_coarse_degree(const Discretization &space, const double wavenumber)
    {
      const double cells_per_wavelength = 2 * pi / (wavenumber * space.longest_edge());
      int degree = lowest_coarse_degree(space.degree());
      while (degree + 1 < space.degree() && degree * cells_per_wavelength < 2.5 + 5. / degree)
        ++degree;
      return degree;
    }

    class ElementSpaces : public CycleSpaces
    {
    public:
      ElementSpaces(const Discretization &discretization, std::shared_ptr<const Unknowns> numbering,
                    const double wavenumber, const int highest_coarse_degree)
        : space(discretization), unknowns(std::move(numbering)),
          last_degree(std::min(highest_coarse_degree, space.degree())),
          first_degree(std::min(first_coarse_degree(space, wavenumber), last_degree))
      {
      }

      int n_coarse_spaces() const override { return last_degree - first_degree + 1; }
      bool is_whole(const int index) const override
      {
        return first_degree + index == space.degree();
      }

      std::unique_ptr<CycleSpace> coarse_space(const int index) const override
      {
        return std::make_unique<ElementSpace>(space, *unknowns, first_degree + index,
                                              std::vector<bool>(space.n_cells(), true));
      }

      std::unique_ptr<CycleSpace> pml_space() const override
      {
        std::vector<bool> is_in_pml(space.n_cells());
        for (int cell = 0; cell < space.n_cells(); ++cell)
          is_in_pml[cell] = space.is_in_pml(cell);
        return std::make_unique<ElementSpace>(space, *unknowns, space.degree(),
                                              std::move(is_in_pml));
      }

    private:
      const Discretization &space;
      std::shared_ptr<const Unknowns> unknowns;
      int last_degree;
      int first_degree;
    };
  } // namespace

  std::unique_ptr<CycleSpaces> make_cycle_spaces(const Discretization &space,
                                                 std::shared_ptr<const Unknowns> unknowns,
                                                 const double wavenumber,
                                                 const int highest_coarse_degree)
  {
    Assert(space.is_matrix_free(),
           dealii::ExcMessage("Stored entries must stay within their cells."));
    return std::make_unique<ElementSpaces>(space, std::move(unknowns), wavenumber,
                                           highest_coarse_degree);
  }
} // namespace cloak
