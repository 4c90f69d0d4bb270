#include <cloak/wave/wave_hessian.h>

namespace cloak
{
  WaveHessian::WaveHessian(Frequency &frequency, const int source)
    : harmonic_sharers(frequency.harmonic_sharers),
      point_rows(frequency.harmonics[0].solution().total.rows())
  {
    for (Harmonic &harmonic : frequency.harmonics)
      if (harmonic.is_part_of(source))
        harmonics.emplace_back(harmonic.system, harmonic.linearization(source));
  }

  Matrix WaveHessian::apply(const CloakBasis &basis, const Matrix &directions,
                            std::vector<Increments> *kept) const
  {
    AssertDimension(directions.rows(), basis.n_rows);
    if (kept != nullptr)
      kept->resize(harmonics.size());
    Matrix loads(basis.n_rows, directions.columns());
    for (int h = 0; h < count(harmonics); ++h)
      loads +=
        harmonics[h].apply_hessian(basis, directions, kept != nullptr ? &(*kept)[h] : nullptr);
    return harmonic_sharers.sum(std::move(loads));
  }

  Vector WaveHessian::taylor_gradient(
    const double c, const Vector &d,
    const std::function<MultiVector(const IncrementalProblem &, int)> &sums_of) const
  {
    Vector density(0., d.size());
    for (int h = 0; h < count(harmonics); ++h)
      density += harmonics[h].taylor_gradient(
        c, d, sums_of ? sums_of(harmonics[h], h) : MultiVector(point_rows, 4));
    return harmonic_sharers.sum(density);
  }
} // namespace cloak
