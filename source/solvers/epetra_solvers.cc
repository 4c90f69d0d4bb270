#include "block_system.h"

#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/parallel/failure.h>
#include <cloak/solvers/linear_solver.h>
#include <cloak/solvers/mumps.h>

// deal.II wraps neither Belos nor a direct solve of many columns, so this file uses Epetra itself.
#ifdef CLOAK_WITH_EPETRA
#include <Amesos.h>
#include <BelosEpetraAdapter.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <Epetra_LinearProblem.h>
#include <Epetra_MpiComm.h>

namespace cloak
{
  namespace
  {
    /// Copies between this rank's unknowns in a multivector and real vectors. In those, the two
    /// parts of an unknown are neighbours, or else all real parts come first.
    class RealForm
    {
    public:
      RealForm(const Unknowns &unknowns, const bool interleaved)
        : rows(unknowns.owned_rows), stride(interleaved ? 2 : 1),
          offset(interleaved ? 1 : count(rows))
      {
      }

      void write(const MultiVector &block, Epetra_MultiVector &vectors) const
      {
        for (int j = 0; j < block.columns(); ++j)
          for (int i = 0; i < count(rows); ++i)
          {
            vectors[j][stride * i] = block(rows[i], j).real();
            vectors[j][stride * i + offset] = block(rows[i], j).imag();
          }
      }

      void read(const Epetra_MultiVector &vectors, MultiVector &block) const
      {
        for (int j = 0; j < block.columns(); ++j)
          for (int i = 0; i < count(rows); ++i)
            block(rows[i], j) = {vectors[j][stride * i], vectors[j][stride * i + offset]};
      }

    private:
      const std::vector<int> &rows;
      int stride;
      int offset;
    };

    void check(const int status, const char *step)
    {
      if (status != 0)
        throw RunError(
          text("Amesos failed in its ", step, " (status ", status,
               "): the matrix is singular, or the memory ran out. Try Solver/Method = direct."));
    }

    class BlockDirectSolver : public HelmholtzSolver
    {
    public:
      explicit BlockDirectSolver(const std::shared_ptr<const Unknowns> &numbering)
        : HelmholtzSolver(numbering, direct_residual), system(numbering)
      {
      }

      ~BlockDirectSolver() override
      {
        // Amesos ends MUMPS collectively.
        if (is_failing_among(unknowns->layout->group()))
          std::ignore = amesos.release();
      }

    private:
      bool has_exact_factors() const override { return true; }

      void prepare(const SparseMatrix & /*overlap*/) override
      {
        system.assemble(matrix);
        const Epetra_CrsMatrix &merged = system.merge().trilinos_matrix();
        if (!amesos)
        {
          problem.SetOperator(const_cast<Epetra_CrsMatrix *>(&merged));
          Amesos factory;
          amesos.reset(
            factory.Create(factory.Query("Amesos_Mumps") ? "Amesos_Mumps" : "Amesos_Klu", problem));
          Teuchos::ParameterList options;
          // Amesos ends the program if MUMPS lacks workspace, so we give it plenty, and the quick
          // ordering.
          options.sublist("mumps").set("ICNTL(14)", 100).set("ICNTL(7)", 2);
          amesos->SetParameters(options);
          check(amesos->SymbolicFactorization(), "analysis");
        }
        check(amesos->NumericFactorization(), "factorization");
      }

      void solve_in_place(MultiVector &block) const override
      {
        Epetra_MultiVector load(problem.GetMatrix()->RowMatrixRowMap(), block.columns());
        Epetra_MultiVector solution(load);
        RealForm(*unknowns, true).write(block, load);
        problem.SetRHS(&load);
        problem.SetLHS(&solution);
        check(amesos->Solve(), "solve");
        RealForm(*unknowns, true).read(solution, block);
      }

      BlockSystem system;
      mutable Epetra_LinearProblem problem;
      std::unique_ptr<Amesos_BaseSolver> amesos;
    };

    /// Numbers all of this rank's rows, ghosts too, as a problem of its own.
    std::shared_ptr<const Unknowns> subdomain_of(const Unknowns &whole,
                                                 const SparsityPattern &pattern)
    {
      std::vector<bool> fixed(whole.numbers.size());
      for (int row = 0; row < count(fixed); ++row)
        fixed[row] = whole.numbers[row] < 0 || pattern.starts[row] == pattern.starts[row + 1];
      return std::make_shared<Unknowns>(std::make_shared<NodeLayout>(Communicator(), count(fixed)),
                                        fixed);
    }

    /// A function in the form that Belos applies.
    class Operator : public Epetra_Operator
    {
    public:
      using Action = std::function<void(const Epetra_MultiVector &, Epetra_MultiVector &)>;
      Operator(const Epetra_Map &rows, Action function) : map(rows), action(std::move(function)) {}

      int Apply(const Epetra_MultiVector &in, Epetra_MultiVector &out) const override
      {
        action(in, out);
        return 0;
      }
      int ApplyInverse(const Epetra_MultiVector & /*in*/,
                       Epetra_MultiVector & /*out*/) const override
      {
        return -1;
      }
      int SetUseTranspose(const bool transpose) override { return transpose ? -1 : 0; }
      double NormInf() const override { return 0; }
      const char *Label() const override { return "Cloak"; }
      bool UseTranspose() const override { return false; }
      bool HasNormInf() const override { return false; }
      const Epetra_Comm &Comm() const override { return map.Comm(); }
      const Epetra_Map &OperatorDomainMap() const override { return map; }
      const Epetra_Map &OperatorRangeMap() const override { return map; }

    private:
      const Epetra_Map &map;
      Action action;
    };

    class BlockIterativeSolver : public HelmholtzSolver
    {
    public:
      BlockIterativeSolver(const SolverSettings &given,
                           const std::shared_ptr<const Unknowns> &numbering,
                           const int space_dimension)
        : HelmholtzSolver(numbering, std::max(100 * given.tolerance, direct_residual)),
          settings(given), dimension(space_dimension), system(numbering), form(*numbering, false),
          map(2 * numbering->size, 2 * count(numbering->owned_rows), 0,
              Epetra_MpiComm(numbering->layout->group().handle()))
      {
      }

    private:
      void prepare(const SparseMatrix &overlap) override
      {
        system.assemble(matrix);
        if (!local)
          local.emplace(subdomain_of(*unknowns, *matrix.pattern), MumpsOptions{dimension == 3});
        SparseMatrix subdomain = matrix;
        subdomain.add(1, overlap);
        local->factorize(subdomain);
      }

      void multiply(const Epetra_MultiVector &in, Epetra_MultiVector &out) const
      {
        const Epetra_Map &rows = system.matrix().block(0, 0).trilinos_matrix().RangeMap();
        const auto part_of = [&](const Epetra_MultiVector &vectors, const unsigned int part)
        {
          std::vector<double *> starts(vectors.NumVectors());
          for (int j = 0; j < count(starts); ++j)
            starts[j] = vectors.Pointers()[j] + part * rows.NumMyElements();
          return Epetra_MultiVector(View, rows, starts.data(), count(starts));
        };
        Epetra_MultiVector term(rows, in.NumVectors());
        for (unsigned int b = 0; b < 4; ++b)
          if (system.matrix()
                  .block(b / 2, b % 2)
                  .trilinos_matrix()
                  .Apply(part_of(in, b % 2), term) != 0 ||
              part_of(out, b / 2).Update(1, term, b % 2) != 0)
            throw RunError("Trilinos could not apply the block matrix.");
      }

      /// Optimized restricted additive Schwarz: each rank solves on its cells and their ghosts,
      /// with an absorbing condition around them, and keeps the part that it owns.
      void precondition(const Epetra_MultiVector &load, Epetra_MultiVector &solution) const
      {
        MultiVector block(unknowns->layout->rows(), load.NumVectors());
        form.read(load, block);
        unknowns->layout->update_ghosts(block);
        local->solve(block);
        form.write(block, solution);
      }

      void solve_in_place(MultiVector &block) const override
      {
        // Each column has a Krylov basis of its own, so only a few are solved together.
        for (const Range &part : Range{0, block.columns()}.pieces(krylov_columns))
        {
          MultiVector columns = block.slice(part.first, part.size);
          solve_columns(columns);
          block.set_columns(part.first, columns);
        }
      }

      void solve_columns(MultiVector &block) const
      {
        Epetra_MultiVector load(map, block.columns());
        Epetra_MultiVector solution(load);
        form.write(block, load);
        const Operator blocks(map, [&](const auto &in, auto &out) { multiply(in, out); });
        const Operator preconditioner(map,
                                      [&](const auto &in, auto &out) { precondition(in, out); });
        Belos::LinearProblem<double, Epetra_MultiVector, Epetra_Operator> problem(
          Teuchos::rcpFromRef(blocks), Teuchos::rcpFromRef(solution), Teuchos::rcpFromRef(load));
        problem.setRightPrec(Teuchos::rcpFromRef(preconditioner));
        problem.setProblem();

        const auto options = Teuchos::parameterList();
        options->set("Convergence Tolerance", settings.tolerance)
          .set("Maximum Iterations", settings.iterations)
          .set("Num Blocks", std::min({krylov_restart, settings.iterations, unknowns->size}))
          .set("Maximum Restarts", settings.iterations)
          .set("Block Size", block.columns())
          .set("Orthogonalization", "DGKS")
          .set("Verbosity", 0)
          .set("Implicit Residual Scaling", "Norm of Initial Residual");
        Belos::PseudoBlockGmresSolMgr<double, Epetra_MultiVector, Epetra_Operator> gmres(
          Teuchos::rcpFromRef(problem), options);
        if (gmres.solve() != Belos::Converged)
          throw RunError(text(
            "block iterative did not converge: the relative residual is ", gmres.achievedTol(),
            " after ", gmres.getNumIters(), " steps, and Solver/Tolerance is ", settings.tolerance,
            ". Raise Solver/Iterations, use fewer Ranks per group, or use Method = direct."));
        profile().most_krylov_steps = std::max(profile().most_krylov_steps, gmres.getNumIters());
        form.read(solution, block);
      }

      SolverSettings settings;
      int dimension;
      BlockSystem system;
      RealForm form;
      Epetra_Map map;
      std::optional<Mumps<Complex>> local;
    };
  } // namespace

  std::unique_ptr<HelmholtzSolver>
  make_block_solver(const SolverSettings &settings, const std::shared_ptr<const Unknowns> &unknowns,
                    const int dimension)
  {
    if (settings.method == SolverMethod::block_direct)
      return std::make_unique<BlockDirectSolver>(unknowns);
    return std::make_unique<BlockIterativeSolver>(settings, unknowns, dimension);
  }
} // namespace cloak
#else
std::unique_ptr<cloak::HelmholtzSolver>
cloak::make_block_solver(const SolverSettings &, const std::shared_ptr<const Unknowns> &, int)
{
  throw InputError(
    "Solver/Method: the block solvers need a Trilinos with Epetra, Amesos and Belos. Use direct.");
}
#endif
