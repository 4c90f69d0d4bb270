#include <cloak/fem/point_values.h>
#include <cloak/geometry/spatial_index.h>

#include <numeric>

namespace cloak
{
  namespace
  {
    class CellFinder
    {
    public:
      explicit CellFinder(const CellLattice &lattice)
        : boxes(boxes_around(lattice)), cells(lattice), index(boxes)
      {
      }

      /// Appends the point to the hits if it lies in or near a cell. Returns how far outside the
      /// unit cell it lies, which is infinite if there is no such cell.
      double find(const int number, const Point &point, std::vector<LocatedPoint> &hits) const
      {
        const std::vector<int> near = index.overlapping({point, point});
        for (const int cell : near)
          if (const auto reference = cells.locate(cell, point, 1e-6))
          {
            hits.push_back({number, cell, *reference});
            return 0;
          }
        // Two meshes of a curved wall differ, so a point may lie a little outside every cell. It
        // goes to the nearest, which does not depend on the order of the cells.
        const Box unit{Point(), Point(1, 1, 1)};
        double least = HUGE_VAL;
        LocatedPoint nearest{};
        for (const int cell : near)
          if (const auto reference = cells.locate(cell, point, 0.1))
            if (const double miss = std::abs(unit.excess(*reference, cells.dimension));
                miss < least)
            {
              least = miss;
              nearest = {number, cell, *reference};
            }
        if (least < HUGE_VAL)
          hits.push_back(nearest);
        return least;
      }

      const std::vector<Box> boxes;

    private:
      static std::vector<Box> boxes_around(const CellLattice &lattice)
      {
        std::vector<Box> around(lattice.n_cells());
        for (int c = 0; c < lattice.n_cells(); ++c)
        {
          for (int i = 0; i < lattice.points_per_cell(); ++i)
            around[c].include(lattice.cell(c)[i]);
          around[c] = around[c].grown(0.05 * norm(around[c].extent()), lattice.dimension);
        }
        return around;
      }

      const CellLattice &cells;
      SpatialIndex index;
    };

    template <typename T>
    Dense<T> values_at(const std::vector<LocatedPoint> &hits, const int n_points,
                       const std::vector<double> &nodes, const int dimension,
                       const std::vector<int> &cell_rows, const Dense<T> &fields)
    {
      Dense<T> values(n_points, fields.columns());
      std::vector<double> shapes(std::lround(std::pow(nodes.size(), dimension)));
      for (const LocatedPoint &hit : hits)
      {
        lagrange_values(nodes, dimension, hit.reference, -1, shapes.data());
        for (std::size_t i = 0; i < shapes.size(); ++i)
          values.row(hit.point) += shapes[i] * fields.row(cell_rows[hit.cell * shapes.size() + i]);
      }
      return values;
    }

    /// Returns for each rank the points that may lie in its cells.
    std::vector<std::vector<int>> points_by_rank(const std::vector<Point> &points,
                                                 const std::vector<Box> &own_cells,
                                                 const Communicator &group)
    {
      // A few boxes cover each rank's stretch of the curve.
      constexpr int n_boxes = 32;
      Matrix corners(n_boxes, 6);
      for (int b = 0; b < n_boxes; ++b)
      {
        Box box;
        for (std::size_t c = b * own_cells.size() / n_boxes;
             c < (b + 1) * own_cells.size() / n_boxes; ++c)
        {
          box.include(own_cells[c].lower);
          box.include(own_cells[c].upper);
        }
        corners.row(b) << box.lower.transpose(), box.upper.transpose();
      }
      corners = group.gather_rows(corners, true);
      std::vector<Box> covers;
      std::vector<int> owners;
      for (int b = 0; b < corners.rows(); ++b)
        if (corners(b, 0) <= corners(b, 3))
        {
          covers.push_back(
            {corners.row(b).head<3>().transpose(), corners.row(b).tail<3>().transpose()});
          owners.push_back(b / n_boxes);
        }
      const SpatialIndex index(covers);
      std::vector<std::vector<int>> lists(group.size());
      for (int i = 0; i < count(points); ++i)
        for (const int b : index.overlapping({points[i], points[i]}))
          if (std::vector<int> &list = lists[owners[b]]; list.empty() || list.back() != i)
            list.push_back(i);
      return lists;
    }
  } // namespace

  PointValues::PointValues(const Discretization &space, const CellLattice &cells,
                           const std::vector<Point> &points)
    : discretization(space), coverage(0., points.size())
  {
    const CellFinder finder(cells);
    Matrix misses(1, count(points));
    std::vector<LocatedPoint> found;
    for (int i = 0; i < count(points); ++i)
      misses(0, i) = finder.find(i, points[i], found);
    const Matrix least = space.group().gather_rows(misses, true).colwise().minCoeff();
    for (const LocatedPoint &hit : found)
      if (misses(0, hit.point) == least(0, hit.point))
        coverage[hits.emplace_back(hit).point] = 1;
    coverage = space.group().sum(coverage);
  }

  Matrix PointValues::of_noise(const Matrix &fields) const
  {
    AssertDimension(fields.rows(), discretization.noise().basis.n_rows);
    Matrix values = values_at(hits, count(coverage), {0, 1}, discretization.dimension(),
                              discretization.noise().basis.rows, fields);
    for (const LocatedPoint &hit : hits)
      values.row(hit.point) /= coverage[hit.point];
    return discretization.group().sum(std::move(values));
  }

  Matrix PointValues::noise_loads(const Matrix &at_points) const
  {
    const CloakBasis &basis = discretization.noise().basis;
    Matrix loads(basis.n_rows, at_points.columns());
    std::vector<double> shapes(basis.nodes_per_cell());
    for (const LocatedPoint &hit : hits)
    {
      lagrange_values({0, 1}, discretization.dimension(), hit.reference, -1, shapes.data());
      for (int i = 0; i < count(shapes); ++i)
        loads.row(basis.cell_rows(hit.cell)[i]) +=
          shapes[i] / coverage[hit.point] * at_points.row(hit.point);
    }
    return loads;
  }

  RemotePointValues::RemotePointValues(const Discretization &space, const CellLattice &cells,
                                       const std::vector<Point> &own_points)
    : discretization(space), answer_of(own_points.size(), -1)
  {
    const Communicator &group = space.group();
    const CellFinder finder(cells);
    std::vector<int> questions;
    for (const std::vector<int> &list : points_by_rank(own_points, finder.boxes, group))
    {
      asking.push_back(count(list));
      questions.insert(questions.end(), list.begin(), list.end());
    }
    asked = group.exchange_counts(asking);
    const Matrix points =
      group.exchange_rows(as_rows(own_points).select_rows(questions), asking, asked);

    Matrix misses(points.rows(), 1);
    for (int k = 0; k < points.rows(); ++k)
      misses(k, 0) = finder.find(k, points.row(k).transpose(), hits);
    misses = group.exchange_rows(misses, asked, asking);
    for (int k = 0; k < count(questions); ++k)
      if (int &best = answer_of[questions[k]];
          misses(k, 0) < (best < 0 ? HUGE_VAL : misses(best, 0)))
        best = k;
  }

  MultiVector RemotePointValues::of_wave(const MultiVector &fields) const
  {
    AssertDimension(fields.rows(), discretization.layout()->rows());
    const MultiVector answers = discretization.group().exchange_rows(
      values_at(hits, std::accumulate(asked.begin(), asked.end(), 0), discretization.nodes_1d(),
                discretization.dimension(), discretization.cell_rows(), fields),
      asked, asking);
    MultiVector values(count(answer_of), fields.columns());
    for (int i = 0; i < values.rows(); ++i)
      if (has(i))
        values.row(i) = answers.row(answer_of[i]);
    return values;
  }

  std::vector<Point> gather_points(const Communicator &group, const std::vector<Point> &own)
  {
    return as_points(group.gather_rows(as_rows(own), true));
  }
} // namespace cloak
