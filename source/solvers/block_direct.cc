#include <cloak/base/errors.h>
#include <cloak/solvers/block_solvers.h>
#include <cloak/solvers/block_system.h>
#include <cloak/solvers/mumps.h>

#include <Amesos.h>
#include <Epetra_CrsMatrix.h>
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

    class BlockDirectSolver : public HelmholtzSolver
    {
    public:
      explicit BlockDirectSolver(const std::shared_ptr<const Unknowns> &numbering)
        : HelmholtzSolver(numbering, direct_residual), system(numbering)
      {
      }

    private:
      void prepare(const SparseMatrix & /*overlap*/) override
      {
        system.assemble(matrix);
        if (!amesos)
        {
          problem.SetOperator(&system.matrix());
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

      void solve_in_place(Block &block) const override
      {
        Epetra_MultiVector load(system.map(), block.columns());
        Epetra_MultiVector solution(system.map(), block.columns());
        system.to_trilinos(block, load);
        problem.SetRHS(&load);
        problem.SetLHS(&solution);
        check(amesos->Solve(), "solve");
        system.from_trilinos(solution, block);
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
