#include "block_system.h"

#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/parallel/failure.h>
#include <cloak/solvers/linear_solver.h>
#include <cloak/solvers/mumps.h>

// deal.II does not wrap a direct solve of many columns, so this file uses Epetra itself.
#ifdef CLOAK_WITH_EPETRA
#include <Amesos.h>
#include <Epetra_LinearProblem.h>
#include <Epetra_MultiVector.h>
#include <Teuchos_ParameterList.hpp>

namespace cloak
{
  namespace
  {
    void check(const int status, const char *step)
    {
      if (status != 0)
        throw RunError(
          text("Amesos failed in its ", step, " (status ", status,
               "): the matrix is singular, or the memory ran out. Try Solver/Method = direct."));
    }

    class BlockDirectSolver : public FactoredSolver<Complex>
    {
    public:
      explicit BlockDirectSolver(const std::shared_ptr<const Unknowns> &numbering)
        : FactoredSolver(numbering, direct_residual), system(numbering)
      {
      }

      ~BlockDirectSolver() override
      {
        // Amesos ends MUMPS collectively.
        if (is_failing_among(unknowns->layout->group()))
          std::ignore = amesos.release();
      }

    private:
      void prepare() override
      {
        ++profile().factorizations;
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
        // In the merged matrix, the two parts of an unknown are neighbours.
        const std::vector<int> &rows = unknowns->owned_rows;
        const auto complex = [](double *parts) { return reinterpret_cast<Complex *>(parts); };
        for (int j = 0; j < block.columns(); ++j)
          for (int i = 0; i < count(rows); ++i)
            complex(load[j])[i] = block(rows[i], j);
        problem.SetRHS(&load);
        problem.SetLHS(&solution);
        check(amesos->Solve(), "solve");
        for (int j = 0; j < block.columns(); ++j)
          for (int i = 0; i < count(rows); ++i)
            block(rows[i], j) = complex(solution[j])[i];
      }

      BlockSystem system;
      mutable Epetra_LinearProblem problem;
      std::unique_ptr<Amesos_BaseSolver> amesos;
    };

  } // namespace

  std::unique_ptr<HelmholtzSolver>
  make_block_direct_solver(const std::shared_ptr<const Unknowns> &unknowns)
  {
    return std::make_unique<BlockDirectSolver>(unknowns);
  }
} // namespace cloak
#else
std::unique_ptr<cloak::HelmholtzSolver>
cloak::make_block_direct_solver(const std::shared_ptr<const Unknowns> &)
{
  throw InputError(
    "Solver/Method: block direct needs a Trilinos with Epetra and Amesos. Use direct.");
}
#endif
