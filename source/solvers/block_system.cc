#include <cloak/base/errors.h>
#include <cloak/solvers/block_system.h>

#include <Epetra_FECrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MpiComm.h>
#include <Epetra_MultiVector.h>

#include <array>

namespace cloak
{
  BlockSystem::BlockSystem(std::shared_ptr<const Unknowns> numbering)
    : unknowns(std::move(numbering)),
      rows(std::make_unique<Epetra_Map>(2 * unknowns->size, 2 * count(unknowns->owned_rows), 0,
                                        Epetra_MpiComm(unknowns->layout->group().handle())))
  {
  }

  BlockSystem::~BlockSystem() = default;

  Epetra_CrsMatrix &BlockSystem::matrix() const
  {
    return *blocks;
  }

  void BlockSystem::assemble(const SparseMatrix &parts)
  {
    const SparsityPattern &pattern = *parts.pattern;
    const bool is_new = blocks == nullptr;
    if (is_new)
    {
      std::vector<int> lengths;
      for (const int row : unknowns->owned_rows)
        lengths.insert(lengths.end(), 2,
                       2 * static_cast<int>(pattern.starts[row + 1] - pattern.starts[row]));
      lengths.push_back(0);
      blocks = std::make_unique<Epetra_FECrsMatrix>(Copy, *rows, lengths.data());
    }
    else
      blocks->PutScalar(0);

    int status = 0;
    std::vector<int> columns;
    std::array<std::vector<double>, 2> values;
    for (int row = 0; row < pattern.rows(); ++row)
    {
      if (unknowns->numbers[row] < 0)
        continue;
      columns.clear();
      values[0].clear();
      values[1].clear();
      for (std::size_t k = pattern.starts[row]; k < pattern.starts[row + 1]; ++k)
        if (const int j = unknowns->numbers[pattern.columns[k]]; j >= 0)
        {
          columns.insert(columns.end(), {2 * j, 2 * j + 1});
          values[0].insert(values[0].end(), {parts.real[k], -parts.imaginary[k]});
          values[1].insert(values[1].end(), {parts.imaginary[k], parts.real[k]});
        }
      for (int part = 0; part < 2 && !columns.empty(); ++part)
      {
        const int i = 2 * unknowns->numbers[row] + part;
        status = std::min(
          status,
          is_new
            ? blocks->InsertGlobalValues(i, count(columns), values[part].data(), columns.data())
            : blocks->SumIntoGlobalValues(i, count(columns), values[part].data(), columns.data()));
      }
    }
    status = std::min(status, blocks->GlobalAssemble(is_new));
    if (status < 0)
      throw RunError(text("Trilinos could not assemble the block system (status ", status, ")."));
  }

  void BlockSystem::to_trilinos(const Block &block, Epetra_MultiVector &vectors) const
  {
    for (int j = 0; j < block.columns(); ++j)
    {
      double *entry = vectors[j];
      for (const int row : unknowns->owned_rows)
      {
        *entry++ = block(row, j).real();
        *entry++ = block(row, j).imag();
      }
    }
  }

  void BlockSystem::from_trilinos(const Epetra_MultiVector &vectors, Block &block) const
  {
    for (int j = 0; j < block.columns(); ++j)
    {
      const double *entry = vectors[j];
      for (const int row : unknowns->owned_rows)
      {
        block(row, j) = {entry[0], entry[1]};
        entry += 2;
      }
    }
  }
} // namespace cloak
