#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/output/files.h>
#include <cloak/output/tables.h>

namespace cloak
{
  namespace
  {
    std::string cell_text(const double value)
    {
      return std::isfinite(value) ? exact_text(value) : "";
    }
    std::string cell_text(const std::string &name)
    {
      return name;
    }

    template <typename Cells>
    void write_row(std::ostream &file, const Cells &cells)
    {
      std::string row;
      for (const auto &cell : cells)
        row += cell_text(cell) + ',';
      row.back() = '\n';
      file << row;
    }

    /// Returns a user's name as a cell that a spreadsheet takes for text, and not for a formula.
    std::string name_cell(std::string name)
    {
      if (name.find_first_of("=+-@") == name.find_first_not_of(' ') && !parse_number(name))
        name.insert(0, "'");
      if (name.find_first_of(",;\"#") == std::string::npos)
        return name;
      replace_all(name, "\"", "\"\"");
      return '"' + name + '"';
    }

    /// Writes this rank's rows for the cloak's cells, in the order of their numbers.
    void write_cell_table(const std::filesystem::path &path, const Discretization &space,
                          const std::vector<std::string> &header, const Matrix &rows)
    {
      if (!space.group().is_root())
        return space.cloak_numbers().stream(rows, nullptr);
      write_file(
        path,
        [&](std::ostream &file)
        {
          write_row(file, header);
          space.cloak_numbers().stream(
            rows,
            [&](const Matrix &piece)
            {
              for (int c = 0; c < piece.rows(); ++c)
                write_row(file, std::vector<double>(piece.row_data(c), piece.row_data(c + 1)));
            });
        },
        true);
    }
  } // namespace

  void write_design(const std::filesystem::path &path, const Discretization &space,
                    const CellLattice &cloak, const Vector &tau, const Vector &sound_speeds,
                    const std::optional<Vector> &densities)
  {
    AssertDimension(count(tau), space.n_cloak_cells());
    AssertDimension(sound_speeds.size(), tau.size());
    const PhaseTimer timer(Phase::output);
    const int dimension = space.dimension();
    std::vector<std::string> header;
    const auto name_coordinates = [&](const std::string &suffix)
    {
      for (int d = 0; d < dimension; ++d)
        header.push_back("xyz"[d] + suffix);
    };
    name_coordinates("");
    header.insert(header.end(), {"size", "tau", "sound_speed"});
    for (int v = 0; v < 1 << dimension; ++v)
      name_coordinates(std::to_string(v));
    if (densities)
      header.emplace_back("density");

    Matrix rows(space.n_cloak_cells(), count(header));
    for (int c = 0; c < rows.rows(); ++c)
    {
      double *entry = std::copy_n(space.cell_centres()[c].begin(), dimension, rows.row_data(c));
      for (const double value : {space.cell_measures()[c], tau[c], sound_speeds[c]})
        *entry++ = value;
      for (int v = 0; v < 1 << dimension; ++v)
        entry = std::copy_n(cloak.corner(c, v).begin(), dimension, entry);
      if (densities)
        *entry = (*densities)[c];
    }
    write_cell_table(path, space, header, rows);
  }

  void write_gradient(const std::filesystem::path &path, const Discretization &space,
                      const Vector &gradient)
  {
    std::vector<std::string> header{"x", "y", "z"};
    header.resize(space.dimension());
    header.emplace_back("gradient");
    write_cell_table(
      path, space, header,
      side_by_side(as_rows(space.cell_centres()).slice(0, space.dimension()), as_column(gradient)));
  }

  void write_samples(const std::filesystem::path &path, const std::vector<SampleStatistics> &waves)
  {
    write_file(path,
               [&](std::ostream &file)
               {
                 file << "sample,wave,Q,linear,quadratic\n";
                 for (int sample = 0; sample < waves[0].by_sample.rows(); ++sample)
                   for (int w = 0; w < count(waves); ++w)
                   {
                     const double *row = waves[w].by_sample.row_data(sample);
                     file << sample << ',' << w << ',';
                     write_row(file, std::array{row[0], row[1], row[2]});
                   }
               });
  }

  void write_starts(const std::filesystem::path &path, const std::vector<StartRecord> &starts)
  {
    // A description is ours alone, and has no comma or quote.
    write_file(path,
               [&](std::ostream &file)
               {
                 file << "start,description,objective,chosen\n";
                 for (int s = 0; s < count(starts); ++s)
                   file << s << ',' << starts[s].description << ','
                        << cell_text(starts[s].objective) << ',' << (starts[s].chosen ? 1 : 0)
                        << '\n';
               });
  }

  void write_cycles(const std::filesystem::path &path, const std::vector<CycleRecord> &cycles)
  {
    write_file(path,
               [&](std::ostream &file)
               {
                 write_row(file, CycleRecord::names);
                 for (const CycleRecord &cycle : cycles)
                   write_row(file, cycle.values);
               });
  }

  void write_sweep(const std::filesystem::path &path, const std::vector<SweepPoint> &points,
                   const Goal &goal)
  {
    const bool absorbs = std::any_of(points.begin(), points.end(),
                                     [](const SweepPoint &point) { return point.absorption != 0; });
    write_file(
      path,
      [&](std::ostream &file)
      {
        file << "frequency,angle,cross_section,bare_cross_section,reduction_db"
             << (!goal.stands_for_cross_section() ? ",Q,bare_Q,gain_db" : "")
             << (absorbs ? ",absorption_cross_section" : "")
             << ",target_strength_db,bare_target_strength_db\n";
        for (const SweepPoint &point : points)
        {
          std::vector<double> row{point.frequency, point.angle, point.cross_section,
                                  point.bare_cross_section,
                                  reduction_db(point.cross_section, point.bare_cross_section)};
          if (!goal.stands_for_cross_section())
            row.insert(row.end(), {point.q, point.bare_q, gain_db(point, goal)});
          if (absorbs)
            row.push_back(point.absorption);
          row.insert(row.end(), {target_strength(point.echo), target_strength(point.bare_echo)});
          write_row(file, row);
        }
      });
  }

  void write_far_field(const std::filesystem::path &path, const Results &results)
  {
    write_file(path,
               [&](std::ostream &file)
               {
                 file << "wave,frequency,plane,angle,real,imaginary,bare_real,bare_imaginary,"
                         "target_strength_db,bare_target_strength_db\n";
                 const FarField &far = results.far_field;
                 for (int w = 0; w < far.bare.columns(); ++w)
                   for (int i = 0;
                        i < (results.has_ground ? FarField::angles / 2 + 1 : far.bare.rows()); ++i)
                   {
                     file << w << ',' << exact_text(results.frequency_of(w))
                          << (i < FarField::angles ? ",xy," : ",xz,") << i % FarField::angles
                          << ',';
                     const Complex with = far.with_cloak(i, w);
                     const Complex bare = far.bare(i, w);
                     write_row(file, std::array{with.real(), with.imag(), bare.real(), bare.imag(),
                                                target_strength(with), target_strength(bare)});
                   }
               });
  }

  void write_receivers(const std::filesystem::path &path, const Results &results)
  {
    const Receivers &receivers = *results.receivers;
    const ReceiverValues &own = results.at_receivers;
    const bool has_spread = own.low_levels.columns() > 0;
    write_file(
      path,
      [&](std::ostream &file)
      {
        file << "receiver,x,y,z,wave,frequency,angle,real,imaginary,level_db,bare_level_db,free_"
                "level_db"
             << (has_spread ? ",level_5_db,level_95_db\n" : "\n");
        const auto write = [&](const int i, const int wave, const double frequency,
                               const double angle, const std::array<Complex, 3> &pressures)
        {
          const Point &x = receivers.positions[i];
          file << name_cell(receivers.names[i]) << ',' << cell_text(x[0]) << ',' << cell_text(x[1])
               << ',' << cell_text(x[2]) << ',' << wave << ',';
          std::vector<double> row{frequency, angle, pressures[0].real(), pressures[0].imag()};
          for (const Complex &pressure : pressures)
            row.push_back(level_db(std::norm(pressure)));
          if (has_spread)
            for (const Matrix *levels : {&own.low_levels, &own.high_levels})
              row.push_back(wave < levels->columns() ? (*levels)(i, wave) : NAN);
          write_row(file, row);
        };
        int wave = 0;
        const auto angle_or_none = [](const Source &source, const double angle)
        { return source.position || source.direction[2] != 0 ? NAN : angle; };
        for (; wave < own.with_design.columns(); ++wave)
          for (int i = 0; i < receivers.size(); ++i)
            write(
              i, wave, results.frequency_of(wave),
              angle_or_none(results.source_of(wave), angle_of(results.source_of(wave).direction)),
              {own.with_design(i, wave), own.bare(i, wave), own.free(i, wave)});
        for (int j = 0; j < count(results.sweep); ++j)
        {
          const SweepPoint &row = results.sweep[j];
          const double angle =
            results.sweeps_angles ? row.angle : angle_or_none(results.source_of(j), row.angle);
          for (int i = 0; i < receivers.size(); ++i)
            write(i, wave + j, row.frequency, angle,
                  {row.pressures[i], row.bare_pressures[i], row.free_pressures[i]});
        }
      });
  }

  void write_budget(const std::filesystem::path &path, const Budget &budget)
  {
    const double mean = total_of(budget);
    write_file(path,
               [&](std::ostream &file)
               {
                 file << "source,mean_increase,share\n";
                 for (const BudgetRow &row : budget)
                   write_row(file, std::array{name_cell(row.source), cell_text(row.increase),
                                              cell_text(row.increase / mean)});
               });
  }

  void write_band(const std::filesystem::path &path, const Results &results)
  {
    const bool has_receivers = !results.receivers->empty();
    write_file(path,
               [&](std::ostream &file)
               {
                 file << "frequency,Q,bare_Q,gain_db,target_strength_db,bare_target_strength_db"
                      << (has_receivers ? ",level_db,bare_level_db,free_level_db\n" : "\n");
                 for (const SpectrumLine &line : results.band.value().spectrum)
                 {
                   std::vector<double> row{line.frequency,
                                           line.q.with_design,
                                           line.q.bare,
                                           gain_db(line.q, *results.goal),
                                           level_db(line.echo.with_design),
                                           level_db(line.echo.bare)};
                   if (const Powers &squares = line.at_receivers; has_receivers)
                     row.insert(row.end(), {level_db(squares.with_design), level_db(squares.bare),
                                            level_db(squares.free)});
                   write_row(file, row);
                 }
               });
  }

  HistoryFile::HistoryFile(std::filesystem::path file_path,
                           const std::vector<HistoryRow> &earlier_rows)
    : path(std::move(file_path))
  {
    write_file(path,
               [&](std::ostream &start)
               {
                 write_row(start, HistoryRow::names);
                 for (const HistoryRow &row : earlier_rows)
                   write_row(start, row.values);
               });
    file.open(path, std::ios::app);
  }

  void HistoryFile::append(const HistoryRow &row)
  {
    write_row(file, row.values);
    if (!file.flush())
      fail_to_write(path);
  }
} // namespace cloak
