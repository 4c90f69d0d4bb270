#include <cloak/base/errors.h>
#include <cloak/base/profile.h>
#include <cloak/solvers/block_solvers.h>
#include <cloak/solvers/block_system.h>
#include <cloak/solvers/mumps.h>

#include <BelosEpetraAdapter.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <Epetra_CrsMatrix.h>

namespace cloak
{
  namespace
  {
    /// All of this rank's rows, ghosts too, as a problem of its own.
    std::shared_ptr<const Unknowns> subdomain_of(const Unknowns &whole,
                                                 const SparsityPattern &pattern)
    {
      std::vector<bool> fixed(whole.numbers.size());
      for (int row = 0; row < count(fixed); ++row)
        fixed[row] = whole.numbers[row] < 0 || pattern.starts[row] == pattern.starts[row + 1];
      return std::make_shared<Unknowns>(std::make_shared<NodeLayout>(Communicator(), count(fixed)),
                                        fixed);
    }

    /// Optimized restricted additive Schwarz: each rank solves on its cells and their ghosts, with
    /// an absorbing condition around them, and keeps the part that it owns.
    class SchwarzPreconditioner
    {
    public:
      SchwarzPreconditioner(const Unknowns &whole, const BlockSystem &blocks,
                            const SparsityPattern &pattern, const int dimension)
        : unknowns(whole), system(blocks), local(subdomain_of(whole, pattern), {dimension, 0})
      {
      }

      void factorize(const SparseMatrix &subdomain) { local.factorize(subdomain); }

      void apply(const Epetra_MultiVector &load, Epetra_MultiVector &solution) const
      {
        Block block(unknowns.layout->rows(), load.NumVectors());
        system.from_trilinos(load, block);
        unknowns.layout->update_ghosts(block);
        local.solve(block);
        system.to_trilinos(block, solution);
      }

    private:
      const Unknowns &unknowns;
      const BlockSystem &system;
      Mumps<Complex> local;
    };

    /// The preconditioner in the form that Belos applies.
    class PreconditionerOperator : public Epetra_Operator
    {
    public:
      PreconditionerOperator(const SchwarzPreconditioner &schwarz, const Epetra_Map &rows)
        : preconditioner(schwarz), map(rows)
      {
      }

      int Apply(const Epetra_MultiVector &load, Epetra_MultiVector &solution) const override
      {
        preconditioner.apply(load, solution);
        return 0;
      }
      int ApplyInverse(const Epetra_MultiVector & /*in*/,
                       Epetra_MultiVector & /*out*/) const override
      {
        return -1;
      }
      int SetUseTranspose(const bool transpose) override { return transpose ? -1 : 0; }
      double NormInf() const override { return 0; }
      const char *Label() const override { return "Schwarz"; }
      bool UseTranspose() const override { return false; }
      bool HasNormInf() const override { return false; }
      const Epetra_Comm &Comm() const override { return map.Comm(); }
      const Epetra_Map &OperatorDomainMap() const override { return map; }
      const Epetra_Map &OperatorRangeMap() const override { return map; }

    private:
      const SchwarzPreconditioner &preconditioner;
      const Epetra_Map &map;
    };

    class BlockIterativeSolver : public HelmholtzSolver
    {
    public:
      BlockIterativeSolver(const SolverSettings &given,
                           const std::shared_ptr<const Unknowns> &numbering,
                           const int space_dimension)
        : HelmholtzSolver(numbering, std::max(100 * given.tolerance, direct_residual)),
          settings(given), dimension(space_dimension), system(numbering)
      {
      }

    private:
      void prepare(const SparseMatrix &overlap) override
      {
        system.assemble(matrix);
        if (!schwarz)
          schwarz =
            std::make_unique<SchwarzPreconditioner>(*unknowns, system, *matrix.pattern, dimension);
        SparseMatrix subdomain = matrix;
        subdomain.add(1, overlap);
        schwarz->factorize(subdomain);
      }

      void solve_in_place(Block &block) const override
      {
        // Each column has a Krylov basis of its own, so only a few are solved together.
        for (const Range &part : Range{0, block.columns()}.pieces(krylov_columns))
        {
          Block columns = block.slice(part.first, part.size);
          solve_columns(columns);
          block.set_columns(part.first, columns);
        }
      }

      void solve_columns(Block &block) const
      {
        Epetra_MultiVector load(system.map(), block.columns());
        Epetra_MultiVector solution(system.map(), block.columns());
        system.to_trilinos(block, load);
        const PreconditionerOperator preconditioner(*schwarz, system.map());
        Belos::LinearProblem<double, Epetra_MultiVector, Epetra_Operator> problem(
          Teuchos::rcpFromRef(system.matrix()), Teuchos::rcpFromRef(solution),
          Teuchos::rcpFromRef(load));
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
        system.from_trilinos(solution, block);
      }

      SolverSettings settings;
      int dimension;
      BlockSystem system;
      std::unique_ptr<SchwarzPreconditioner> schwarz;
    };
  } // namespace

  std::unique_ptr<HelmholtzSolver>
  make_block_iterative_solver(const SolverSettings &settings,
                              const std::shared_ptr<const Unknowns> &unknowns, const int dimension)
  {
    return std::make_unique<BlockIterativeSolver>(settings, unknowns, dimension);
  }
} // namespace cloak
