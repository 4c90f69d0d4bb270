#include <cloak/base/profile.h>
#include <cloak/solvers/direct_factors.h>

namespace cloak
{
  template <typename T>
  DirectFactors<T>::DirectFactors(std::shared_ptr<const Unknowns> numbering,
                                  const SolverSettings &settings, const int mesh_dimension,
                                  const Precision of_fronts)
    : unknowns(std::move(numbering)), dimension(mesh_dimension),
      precision(of_fronts), options{dimension == 3, settings.low_rank_tolerance},
      tries_fronts(settings.has_own_fronts())
  {
  }

  template <typename T>
  void DirectFactors<T>::factorize(const SparseMatrix &matrix)
  {
    Assert(matrix.unassembled.empty(), dealii::ExcMessage("Factors need every entry."));
    const PhaseTimer timer(Phase::factorization);
    if (std::is_same_v<T, Complex>)
      ++profile().factorizations;
    if (tries_fronts)
    {
      mumps.reset();
      if (!fronts)
        fronts.emplace(*unknowns, *matrix.pattern, dimension, precision);
      if (fronts->factorize(matrix))
        return;
    }
    factorize_by_mumps(matrix);
  }

  template <typename T>
  bool DirectFactors<T>::factorize_more_stably(const SparseMatrix &matrix)
  {
    if (!fronts)
      return false;
    factorize_by_mumps(matrix);
    return true;
  }

  template <typename T>
  void DirectFactors<T>::factorize_by_mumps(const SparseMatrix &matrix)
  {
    fronts.reset();
    if (!mumps)
      mumps.emplace(unknowns, options);
    mumps->factorize(matrix);
  }

  template <typename T>
  void DirectFactors<T>::solve(Dense<T> &block) const
  {
    if (mumps)
      mumps->solve(block);
    else
      fronts.value().solve(block);
  }

  template class DirectFactors<double>;
  template class DirectFactors<Complex>;
} // namespace cloak
