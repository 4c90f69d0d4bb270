#include <cloak/output/files.h>
#include <cloak/output/sweep_progress.h>

namespace cloak
{
  namespace
  {
    void append(const ComplexVector &values, std::vector<double> &numbers)
    {
      for (const Complex &value : values)
        numbers.insert(numbers.end(), {value.real(), value.imag()});
    }

    ComplexVector take(const double *&numbers, const int n)
    {
      ComplexVector values;
      for (; count(values) < n; numbers += 2)
        values.emplace_back(numbers[0], numbers[1]);
      return values;
    }
  } // namespace

  SweepProgress::SweepProgress(std::filesystem::path file, const Results &results,
                               const SweepSettings &settings)
    : path(std::move(file)), waves{1. * count(settings.frequencies)},
      design{results.state_unknowns}, receivers(results.receivers->coordinates())
  {
    waves.insert(waves.end(), settings.frequencies.begin(), settings.frequencies.end());
    waves.insert(waves.end(), settings.angles.begin(), settings.angles.end());
    // Any change of the design or of its mesh shows in these.
    for (const WaveMoments &wave : results.design.waves)
      design.insert(design.end(), {wave.q, wave.cross_section});
  }

  std::vector<SweepPoint>
  SweepProgress::load(const std::function<bool(const Archive &)> &is_same_problem) const
  {
    const std::optional<Archive> archive = Archive::read(path);
    if (!archive || !archive->has("probes") || !is_same_problem(*archive) ||
        archive->list("waves") != waves || archive->list("receivers") != receivers)
      return {};
    // Another number of ranks rounds differently.
    const std::vector<double> saved = archive->list("design");
    if (!std::equal(saved.begin(), saved.end(), design.begin(), design.end(),
                    [](const double a, const double b)
                    { return std::abs(a - b) <= 1e-6 * std::abs(a); }))
      return {};
    const Matrix table = archive->table("sweep");
    const std::vector<double> pressures = archive->list("pressures");
    const std::vector<double> probes = archive->list("probes");
    const double *next_pressure = pressures.data();
    const double *next_probe = probes.data();
    std::vector<SweepPoint> rows;
    for (int i = 0; i < table.rows(); ++i)
    {
      const double *v = table.row_data(i);
      rows.push_back(
        {v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], {v[8], v[9]}, {v[10], v[11]}, v[12]});
      SweepPoint &row = rows.back();
      for (ComplexVector *list : {&row.pressures, &row.bare_pressures, &row.free_pressures})
        *list = take(next_pressure, count(receivers) / 3);
      if (i == 0 || row.frequency != rows[i - 1].frequency)
        for (ComplexVector *list : {&row.probes, &row.bare_probes})
          *list = take(next_probe, SweepSolver::n_probes);
    }
    return rows;
  }

  void SweepProgress::save(Archive archive, const std::vector<SweepPoint> &rows) const
  {
    Matrix table(count(rows), 13);
    std::vector<double> pressures;
    std::vector<double> probes;
    for (int i = 0; i < count(rows); ++i)
    {
      const SweepPoint &p = rows[i];
      table.row(i) << p.frequency, p.angle, p.cross_section, p.bare_cross_section, p.q, p.bare_q,
        p.mismatch, p.absorption, p.echo.real(), p.echo.imag(), p.bare_echo.real(),
        p.bare_echo.imag(), p.last_harmonic;
      for (const ComplexVector *list : {&p.pressures, &p.bare_pressures, &p.free_pressures})
        append(*list, pressures);
      append(p.probes, probes);
      append(p.bare_probes, probes);
    }
    archive.put("waves", waves);
    archive.put("design", design);
    archive.put("receivers", receivers);
    archive.put("pressures", pressures);
    archive.put("probes", probes);
    archive.put_table("sweep", std::move(table));
    write_file(
      path, [&](std::ostream &file) { archive.write(file); }, true);
  }
} // namespace cloak
