#pragma once

#include <cloak/solvers/unknowns.h>

class Epetra_CrsMatrix;
class Epetra_FECrsMatrix;
class Epetra_Map;
class Epetra_MultiVector;

namespace cloak
{
  /// The real form of a complex system in Trilinos. The real and imaginary part of an unknown are
  /// neighbours, so each complex entry becomes a 2 × 2 block.
  class BlockSystem
  {
  public:
    explicit BlockSystem(std::shared_ptr<const Unknowns> numbering);
    ~BlockSystem();
    BlockSystem(const BlockSystem &) = delete;
    BlockSystem &operator=(const BlockSystem &) = delete;

    /// Sums the ranks' parts. The Trilinos matrix stays the same object, so a solver may keep its
    /// analysis.
    void assemble(const SparseMatrix &parts);

    Epetra_CrsMatrix &matrix() const;
    const Epetra_Map &map() const { return *rows; }

    /// Copies between the rows of this rank's unknowns in a block and Trilinos vectors.
    void to_trilinos(const Block &block, Epetra_MultiVector &vectors) const;
    void from_trilinos(const Epetra_MultiVector &vectors, Block &block) const;

  private:
    std::shared_ptr<const Unknowns> unknowns;
    std::unique_ptr<Epetra_Map> rows;
    std::unique_ptr<Epetra_FECrsMatrix> blocks;
  };
} // namespace cloak
