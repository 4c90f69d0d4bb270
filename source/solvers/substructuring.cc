#include <cloak/solvers/substructuring.h>

namespace cloak
{
  namespace
  {
    Multifrontal interior_solver(const Unknowns &unknowns, const SparsityPattern &pattern,
                                 const int dimension, const Precision precision)
    {
      const std::vector<bool> is_shared = unknowns.layout->shared();
      std::vector<int> inside;
      std::vector<int> shared;
      for (int row = 0; row < pattern.rows(); ++row)
        if (unknowns.numbers[row] >= 0)
          (is_shared[row] ? shared : inside).push_back(row);
      return {pattern, inside, dimension, std::move(shared), precision};
    }
  } // namespace

  template <typename T>
  Substructuring<T>::Substructuring(const Unknowns &unknowns, const SparsityPattern &pattern,
                                    const int dimension, const Precision precision)
    : group(unknowns.layout->group()),
      interior(interior_solver(unknowns, pattern, dimension, precision))
  {
    if (group.size() == 1)
      return;
    std::vector<bool> is_off_interface = unknowns.layout->shared();
    for (int row = 0; row < pattern.rows(); ++row)
      is_off_interface[row] = !is_off_interface[row] || unknowns.numbers[row] < 0;
    interface = make_interface_solver<T>(
      std::make_shared<Unknowns>(unknowns.layout, is_off_interface), dimension);
  }

  template <typename T>
  bool Substructuring<T>::factorize(const SparseMatrix &matrix)
  {
    if (interface)
      interface->make_room();
    std::optional<Triplets> schur = interior.factorize(matrix);
    if (group.any(!schur))
      return false;
    if (interface)
      interface->factorize(std::move(schur.value()));
    return true;
  }

  template <typename T>
  void Substructuring<T>::solve(Dense<T> &block) const
  {
    interior.eliminate(block);
    if (interface)
      interface->solve(block);
    interior.substitute(block);
  }

  template class Substructuring<double>;
  template class Substructuring<Complex>;
} // namespace cloak
