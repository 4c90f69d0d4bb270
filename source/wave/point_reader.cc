#include <cloak/base/dense_algebra.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/outgoing_waves.h>
#include <cloak/wave/point_reader.h>

namespace cloak
{
  namespace
  {
    /// Rows for some of the readings of a larger set, and the places of those in it.
    struct SomeReadings
    {
      DenseRows dense;
      std::vector<int> places;
    };

    DenseRows merged(const std::vector<SomeReadings> &parts, const int n_readings)
    {
      std::vector<int> rows;
      for (const SomeReadings &part : parts)
        rows.insert(rows.end(), part.dense.rows.begin(), part.dense.rows.end());
      std::sort(rows.begin(), rows.end());
      rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
      MultiVector weights(count(rows), n_readings);
      for (const auto &[dense, places] : parts)
        for (int i = 0; i < count(dense.rows); ++i)
        {
          const auto row = std::lower_bound(rows.begin(), rows.end(), dense.rows[i]) - rows.begin();
          for (int j = 0; j < count(places); ++j)
            weights(row, places[j]) += dense.weights(i, j);
        }
      return {std::move(rows), std::move(weights)};
    }

    DenseRows interpolation_row(const Discretization &space, const LocatedPoint &hit)
    {
      Matrix shapes(space.nodes_per_cell(), 1);
      lagrange_values(space.nodes_1d(), space.dimension(), hit.reference, -1, shapes.data());
      return {{space.rows_of(hit.cell), space.rows_of(hit.cell) + shapes.rows()},
              shapes.cast<Complex>()};
    }
  } // namespace

  PointPlaces::PointPlaces(const Discretization &space, const std::vector<Point> &positions)
    : in_mesh(positions)
  {
    const Domain &domain = space.domain();
    if (domain.is_axial())
      for (Point &x : in_mesh)
        x = {x[0], x.tail<2>().norm()};

    // Of the cells that nearly hold a point, it goes to the one that it lies deepest in.
    const int n = count(in_mesh);
    Matrix own = Matrix::Constant(2, n, HUGE_VAL);
    std::vector<LocatedPoint> best(n);
    for (const LocatedPoint &hit : space.locate(in_mesh))
      if (const double miss = Box{Point(), Point(1, 1, 1)}.excess(hit.reference, space.dimension());
          miss < own(0, hit.point) && !space.is_in_other_fluid(hit.cell))
      {
        best[hit.point] = hit;
        own.col(hit.point) << miss, space.is_in_cloak(hit.cell) ? cloak
                                    : space.is_in_pml(hit.cell) ? outside
                                                                : host;
      }
    const Matrix all = space.group().gather_rows(own, true);
    for (int i = 0; i < n; ++i)
    {
      int winner = 0;
      for (int rank = 1; rank < space.group().size(); ++rank)
        winner = all(2 * rank, i) < all(2 * winner, i) ? rank : winner;
      has_cell.push_back(all(2 * winner, i) < HUGE_VAL);
      if (has_cell[i] && winner == space.group().rank())
        hits.push_back(best[i]);
      kinds.push_back(has_cell[i] ? static_cast<Kind>(std::lround(all(2 * winner + 1, i)))
                      : domain.beyond(domain.undamped, in_mesh[i]) < 0 ? body
                                                                       : outside);
    }
  }

  PointReader::PointReader(const Discretization &discretization, const MediumSettings &medium,
                           const double k, const int order, const std::vector<Point> &positions)
    : space(discretization), wavenumber(medium.damped(k)), harmonic(order),
      boundary(space, medium, k, order), places(space, positions)
  {
    // A cell of the PML gives the true field only just within it, so there Green's formula must
    // come closer.
    constexpr double least_clearance = 0.5;
    constexpr double least_clearance_in_pml = 0.25;
    const Vector clearances = boundary.clearances(places.in_mesh);
    for (int i = 0; i < count(positions); ++i)
    {
      const PointPlaces::Kind kind = places.kinds[i];
      if (kind == PointPlaces::body)
        ways.push_back(Way::none);
      else if (kind != PointPlaces::cloak && clearances[i] > least_clearance)
        ways.push_back(Way::green);
      else if (kind != PointPlaces::outside)
        ways.push_back(Way::cell);
      else if (space.domain().is_tight())
        ways.push_back(Way::series);
      else
        ways.push_back(places.has_cell[i] && clearances[i] < least_clearance_in_pml ? Way::cell
                                                                                    : Way::green);
    }
  }

  DenseRows PointReader::rows_of(const Range points) const
  {
    const Domain &domain = space.domain();
    SomeReadings by_green;
    SomeReadings by_series;
    IncidentWaves green_waves;
    std::vector<Point> beyond_rim;
    for (int j = 0; j < points.size; ++j)
      if (const Point &x = places.in_mesh[points.first + j]; ways[points.first + j] == Way::green)
      {
        by_green.places.push_back(j);
        green_waves.push_back(green_harmonic(x, wavenumber, domain, harmonic));
      }
      else if (ways[points.first + j] == Way::series)
      {
        by_series.places.push_back(j);
        beyond_rim.push_back(x);
      }
    if (!green_waves.empty())
      by_green.dense = boundary.rows_for(green_waves);
    if (!beyond_rim.empty())
    {
      const OutgoingWaves series(domain, wavenumber, harmonic);
      by_series.dense = series.coefficient_rows(space);
      by_series.dense.weights = product(
        by_series.dense.weights,
        MultiVector(series.evaluate(MultiVector::Identity(series.size(), series.size()), beyond_rim)
                      .transpose()));
    }

    std::vector<SomeReadings> parts;
    parts.push_back(std::move(by_green));
    parts.push_back(std::move(by_series));
    for (const LocatedPoint &hit : places.hits)
      if (const int j = hit.point - points.first;
          j >= 0 && j < points.size && ways[hit.point] == Way::cell)
        parts.push_back({interpolation_row(space, hit), {j}});
    return merged(parts, points.size);
  }

  MultiVector PointReader::read(const MultiVector &fields)
  {
    constexpr int most_at_once = 256;
    const Range all{0, count(ways)};
    if (!kept && all.size <= most_at_once)
      kept = rows_of(all);
    MultiVector values(all.size, fields.columns());
    for (const Range &part : all.pieces(most_at_once))
      values.middleRows(part.first, part.size) =
        kept ? kept->read(fields, space.group()) : rows_of(part).read(fields, space.group());
    for (int i = 0; i < all.size; ++i)
      if (ways[i] == Way::none)
        values.row(i).setConstant({NAN, NAN});
    return values;
  }
} // namespace cloak
