#include <cloak/base/dense_algebra.h>
#include <cloak/base/errors.h>
#include <cloak/uncertainty/trace_estimator.h>

namespace cloak
{
  TraceEstimator::TraceEstimator(const RandomInput &noise_prior, const Ranks &all_ranks,
                                 const int n_vectors)
    : prior(noise_prior), ranks(all_ranks),
      width(static_cast<int>(std::min<std::int64_t>(n_vectors, prior.count_directions()))),
      own(ranks.column_sharers.share(width))
  {
  }

  Matrix TraceEstimator::first_pass(const WaveHessian &hessian) const
  {
    return ranks.column_sharers.join_columns(
      hessian.apply(prior.basis(), prior.samples(Stream::probes, own)), width);
  }

  const Matrix &TraceEstimator::own_part(const Matrix &all, Matrix &copy) const
  {
    return own.size == width ? all : copy = all.slice(own.first, own.size);
  }

  Matrix TraceEstimator::covariance(const Matrix &loads) const
  {
    Matrix copy;
    return ranks.column_sharers.join_columns(prior.apply_covariance(own_part(loads, copy)), width);
  }

  Subspace TraceEstimator::orthonormalize(Matrix loads) const
  {
    AssertDimension(loads.columns(), width);
    // Summed at their owners, the loads have no large parts that cancel between ranks.
    prior.collect(loads);
    Subspace subspace{covariance(loads), std::move(loads)};
    constexpr double rank_threshold = 1e-13;
    constexpr int most_passes = 12;
    for (int pass = 0; pass < most_passes; ++pass)
    {
      Eigenpairs<double> gram =
        eigenpairs(ranks.agreed_sum(transposed_product(subspace.dual, subspace.basis)));
      if (gram.values.max() < 1 + 1e-10 && gram.values.min() > 1 - 1e-10)
        return subspace;
      int rank = 0;
      for (; rank < width && gram.values[rank] > rank_threshold * std::abs(gram.values[0]); ++rank)
        gram.vectors.col(rank) /= std::sqrt(gram.values[rank]);
      subspace.dual = product(subspace.dual, gram.vectors);
      if (rank == width)
      {
        subspace.basis = product(subspace.basis, gram.vectors);
        if (gram.values[width - 1] > 1e-2 * gram.values[0])
          return subspace;
        continue;
      }
      Matrix fresh = prior.white_noise(Stream::refill, {pass * width, width - rank});
      const Matrix first = fresh.slice(0, 1);
      fresh *=
        1 /
        std::sqrt(ranks.agreed_sum(transposed_product(first, prior.apply_covariance(first)))(0, 0));
      subspace.dual.set_columns(rank, fresh);
      subspace.basis = covariance(subspace.dual);
    }
    throw RunError("The prior has too few independent directions for that many "
                   "Objective/Eigenvalues and Oversampling. Ask for fewer.");
  }

  ProjectedHessian TraceEstimator::project(const WaveHessian &hessian,
                                           const Subspace &subspace) const
  {
    ProjectedHessian projected;
    Matrix copy;
    projected.range = ranks.column_sharers.join_columns(
      hessian.apply(prior.basis(), own_part(subspace.basis, copy), &projected.increments), width);
    projected.reduced = reduced(subspace, projected.range);
    return projected;
  }

  Matrix TraceEstimator::reduced(const Subspace &subspace, const Matrix &range) const
  {
    const Matrix products = ranks.agreed_sum(transposed_product(subspace.basis, range));
    return (products + products.transpose()) / 2;
  }

  std::pair<Subspace, Matrix> TraceEstimator::reduce(const NoiseDerivatives &derivatives) const
  {
    if (width == 0)
      return {{Matrix(prior.basis().n_rows, 0), Matrix(prior.basis().n_rows, 0)}, {}};
    const auto apply = [&](const Matrix &own_columns)
    { return ranks.column_sharers.join_columns(derivatives.apply_hessian(own_columns), width); };
    Subspace subspace = orthonormalize(apply(prior.samples(Stream::probes, own)));
    Matrix copy;
    Matrix hessian = reduced(subspace, apply(own_part(subspace.basis, copy)));
    return {std::move(subspace), std::move(hessian)};
  }

  MultiVector TraceEstimator::second_order_sums(const IncrementalProblem &hessian,
                                                const Subspace &subspace,
                                                const Increments &increments,
                                                const Matrix &omega) const
  {
    AssertDimension(omega.rows(), width);
    Matrix copy;
    const Matrix own_omega = omega.slice(own.first, own.size);
    const MultiVector complex_omega = own_omega.cast<Complex>();
    const MultiVector forward_of_y =
      ranks.column_sharers.size() == 1
        ? product(increments.forward, complex_omega)
        : product(ranks.column_sharers.join_columns(increments.forward, width), complex_omega);
    return ranks.column_sharers.sum(
      hessian.second_order_sums(prior.basis(), own_part(subspace.basis, copy),
                                product(subspace.basis, own_omega), increments, forward_of_y));
  }
} // namespace cloak
