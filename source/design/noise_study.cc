#include <cloak/design/noise_study.h>
#include <cloak/uncertainty/noise_derivatives.h>

namespace cloak
{
  NoiseStudy::NoiseStudy(Model &on_mesh)
    : model(on_mesh),
      own_noise(model.noise() != nullptr ? nullptr
                                         : model.settings.noise.make_input(model.space())),
      noise(own_noise ? *own_noise : *model.noise())
  {
    const std::vector<double> names = noise.node_identities();
    Matrix all = model.ranks.group.gather_rows(as_column(as_vector(names)), true);
    std::sort(all.begin(), all.end());
    n_nodes = all.rows();
    for (const double name : names)
      places.push_back(
        static_cast<int>(std::lower_bound(all.begin(), all.end(), name) - all.begin()));
  }

  Matrix NoiseStudy::as_samples(const Matrix &fields) const
  {
    Matrix samples(sample_size(), fields.columns());
    samples.add_rows(places, Matrix(fields.topRows(count(places))));
    return model.ranks.group.sum(std::move(samples));
  }

  Matrix NoiseStudy::as_fields(const Matrix &samples) const
  {
    Matrix fields(noise.layout().rows(), samples.columns());
    fields.topRows(count(places)) = samples.select_rows(places);
    noise.layout().distribute(fields);
    return fields;
  }

  Matrix NoiseStudy::draw(const int n, const std::uint32_t seed) const
  {
    const Stream stream = stream_of_caller(seed);
    Matrix samples(sample_size(), n);
    constexpr int columns_at_once = 64;
    for (const Range &part : Range{0, n}.pieces(columns_at_once))
      samples.set_columns(part.first, as_samples(noise.samples(stream, part)));
    samples.bottomRows(sample_size() - n_nodes) =
      model.settings.waves.conditions.draw(stream, {0, n});
    return samples;
  }

  Matrix NoiseStudy::energies_of(Frequency &frequency, const Matrix &samples)
  {
    WaveSet &waves = model.waves();
    const RandomConditions &conditions = waves.settings.conditions;
    const Matrix fields = as_fields(samples);
    Matrix q(waves.n_sources(), samples.columns());
    Frequency::FactorizedSamples factorized;
    for (int source = 0; source < q.rows() && conditions.empty(); ++source)
      q.row(source) = view(
        frequency.solve_samples(noise.basis(), fields, source, SampleOutput::nothing, factorized)
          .q);
    for (int j = 0; j < q.columns() && !conditions.empty(); ++j)
    {
      Frequency sample =
        waves.under(conditions.changed(waves.nominal_conditions(), model.space().domain(),
                                       column(samples.col(j).tail(conditions.size()))),
                    frequency, slots);
      sample.set_material(
        Vector(waves.material().value() - column(noise.basis().at_points(fields.slice(j, 1)))));
      q.col(j) = view(sample.q());
    }
    return q;
  }

  Matrix NoiseStudy::energies(const Vector &m, const Matrix &samples)
  {
    WaveSet &waves = model.waves();
    waves.set_material(m);
    Matrix q(waves.n_waves(), samples.columns());
    for (Frequency &frequency : waves.frequencies)
      for (const Range &part : Range{0, q.columns()}.pieces(samples_at_once(frequency.system())))
        q.block(frequency.first_wave, part.first, waves.n_sources(), part.size) =
          energies_of(frequency, samples.slice(part.first, part.size));
    return waves.share(std::move(q));
  }

  Eigenpairs<double> NoiseStudy::leading_eigenpairs(const Vector &m, const int wave)
  {
    WaveSet &waves = model.waves();
    waves.set_material(m);
    const ObjectiveSettings &objective = model.settings.objective;
    const TraceEstimator trace(noise, model.ranks, objective.eigenvalues + objective.oversampling);
    const int n = std::min(trace.size(), objective.eigenvalues);
    Eigenpairs<double> leading{Vector(0., n), Matrix(sample_size(), n)};
    for (Frequency &frequency : waves.frequencies)
      if (const int source = wave - frequency.first_wave;
          n > 0 && source >= 0 && source < waves.n_sources())
      {
        const auto [subspace, hessian] =
          trace.reduce(*material_derivatives(noise, frequency, source));
        const Eigenpairs<double> pairs = eigenpairs(hessian);
        leading = {pairs.values[std::slice(0, n, 1)],
                   as_samples(product(subspace.basis, pairs.vectors.slice(0, n)))};
      }
    return {waves.share(leading.values), waves.share(std::move(leading.vectors))};
  }
} // namespace cloak
