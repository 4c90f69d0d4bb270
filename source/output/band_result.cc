#include <cloak/output/band_result.h>

namespace cloak
{
  namespace
  {
    constexpr std::array<Powers SpectrumLine::*, 4> line_members{
      &SpectrumLine::q, &SpectrumLine::cross_section, &SpectrumLine::echo,
      &SpectrumLine::at_receivers};

    void add_line(SpectrumLine &sum, const double weight, const SpectrumLine &line)
    {
      for (const auto member : line_members)
        (sum.*member).add(weight, line.*member);
    }

    /// Returns the band's mean from every `stride`th line.
    SpectrumLine mean_of(const std::vector<SpectrumLine> &spectrum, const int stride,
                         const Band &band)
    {
      std::vector<double> frequencies;
      for (int f = 0; f < count(spectrum); f += stride)
        frequencies.push_back(spectrum[f].frequency);
      const Vector shares = band.shares(frequencies);
      SpectrumLine mean;
      for (int f = 0; f < count(spectrum); f += stride)
        add_line(mean, shares[f / stride], spectrum[f]);
      return mean;
    }

    std::vector<Powers> squares_in(const SweepPoint &row)
    {
      std::vector<Powers> squares(row.pressures.size());
      for (int i = 0; i < count(squares); ++i)
        squares[i] = {std::norm(row.pressures[i]), std::norm(row.bare_pressures[i]),
                      std::norm(row.free_pressures[i])};
      return squares;
    }
  } // namespace

  Powers mean_over_receivers(const std::vector<Powers> &by_receiver, const Receivers &receivers)
  {
    Powers sum;
    double share = 0;
    for (int i = 0; i < count(by_receiver); ++i)
      if (!std::isnan(by_receiver[i].with_design))
      {
        sum.add(receivers.weights[i], by_receiver[i]);
        share += receivers.weights[i];
      }
    return {sum.with_design / share, sum.bare / share, sum.free / share};
  }

  BandResult summarize_band(const std::vector<SweepPoint> &rows, const Results &results)
  {
    const Band &band = results.waves.band.value();
    const Vector weights =
      as_vector(results.waves.source_weights) / total(as_vector(results.waves.source_weights));
    const int n_sources = count(weights);
    std::vector<double> frequencies;
    for (int i = 0; i < count(rows); i += n_sources)
      frequencies.push_back(rows[i].frequency);
    const Vector shares = band.shares(frequencies);

    BandResult result;
    result.spectrum.resize(frequencies.size());
    result.by_receiver.resize(results.receivers->size());
    for (int i = 0; i < count(rows); ++i)
    {
      const SweepPoint &row = rows[i];
      const std::vector<Powers> squares = squares_in(row);
      SpectrumLine &line = result.spectrum[i / n_sources];
      line.frequency = row.frequency;
      add_line(line, weights[i % n_sources],
               {row.frequency,
                {row.q, row.bare_q},
                {row.cross_section, row.bare_cross_section},
                {std::norm(row.echo), std::norm(row.bare_echo)},
                mean_over_receivers(squares, *results.receivers)});
      for (int r = 0; r < count(squares); ++r)
        result.by_receiver[r].add(shares[i / n_sources] * weights[i % n_sources], squares[r]);
    }
    result.mean = mean_of(result.spectrum, 1, band);
    result.worst =
      *std::min_element(result.spectrum.begin(), result.spectrum.end(),
                        [&](const SpectrumLine &a, const SpectrumLine &b)
                        { return gain_db(a.q, *results.goal) < gain_db(b.q, *results.goal); });

    const SpectrumLine coarse = mean_of(result.spectrum, 2, band);
    for (const auto member : {&SpectrumLine::q, &SpectrumLine::at_receivers})
      for (const auto scene : {&Powers::with_design, &Powers::bare})
        result.uncertainty_db =
          std::fmax(result.uncertainty_db,
                    std::abs(reduction_db(coarse.*member.*scene, result.mean.*member.*scene)));
    return result;
  }

  std::vector<Powers> powers_by_receiver(const Results &results)
  {
    if (results.band)
      return results.band->by_receiver;
    const ReceiverValues &values = results.at_receivers;
    const Vector weights =
      as_vector(results.waves.weights) / total(as_vector(results.waves.weights));
    std::vector<Powers> means(values.with_design.rows());
    for (int i = 0; i < count(means); ++i)
      for (int w = 0; w < count(weights); ++w)
        means[i].add(weights[w], {std::norm(values.with_design(i, w)), std::norm(values.bare(i, w)),
                                  std::norm(values.free(i, w))});
    return means;
  }
} // namespace cloak
