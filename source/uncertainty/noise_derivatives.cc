#include <cloak/uncertainty/noise_derivatives.h>

namespace cloak
{
  namespace
  {
    class MaterialDerivatives : public NoiseDerivatives
    {
    public:
      MaterialDerivatives(const CloakBasis &noise_basis, Frequency &waves, const int wave_source)
        : basis(noise_basis), frequency(waves), source(wave_source),
          space(waves.system().discretization), hessian(waves, wave_source)
      {
      }

      Matrix gradient() const override
      {
        return basis.integrate(as_column(frequency.gradient(source)), space.weights());
      }

      Matrix apply_hessian(const Matrix &directions) const override
      {
        return hessian.apply(basis, directions);
      }

    private:
      const CloakBasis &basis;
      Frequency &frequency;
      int source;
      const Discretization &space;
      WaveHessian hessian;
    };
  } // namespace

  std::unique_ptr<NoiseDerivatives> material_derivatives(const RandomInput &noise,
                                                         Frequency &frequency, const int source)
  {
    // A space of another degree has the same nodes for the noise, but other quadrature points.
    const Discretization &space = frequency.system().discretization;
    return std::make_unique<MaterialDerivatives>(
      &space == &noise.discretization ? noise.basis() : space.noise().basis, frequency, source);
  }

  std::array<double, 2> probe_moments(const NoiseDerivatives &derivatives, const RandomInput &prior,
                                      const Matrix &samples)
  {
    const auto inner_product = [&](const Matrix &loads, const Matrix &fields)
    { return prior.discretization.group().sum(loads.cwiseProduct(fields).sum()); };
    const Matrix g = derivatives.gradient();
    const double linear_variance = inner_product(g, prior.apply_covariance(g));
    if (samples.columns() == 0)
      return {0, linear_variance};
    const Matrix curved = derivatives.apply_hessian(samples);
    const double share = 0.5 / samples.columns();
    return {share * inner_product(curved, samples),
            linear_variance + share * inner_product(curved, prior.apply_covariance(curved))};
  }

  MomentProbe moment_probe(const ObjectiveSettings &objective, const RandomInput *noise,
                           const DerivativeFactory &derivatives_of)
  {
    if (!objective.uses_noise())
      return {};
    const Matrix samples =
      noise->samples(Stream::probes, {0, objective.approximation == Approximation::linear ? 0 : 4});
    return [noise, derivatives_of, samples](Frequency &frequency)
    {
      Matrix rows(count(frequency.sources()), 2);
      for (int source = 0; source < rows.rows(); ++source)
      {
        const auto [mean_shift, variance] =
          probe_moments(*derivatives_of(frequency, source), *noise, samples);
        rows.row(source) << mean_shift, variance;
      }
      return rows;
    };
  }
} // namespace cloak
