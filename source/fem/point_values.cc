#include <cloak/fem/point_values.h>
#include <cloak/geometry/spatial_index.h>

namespace cloak
{
  PointValues::PointValues(const Discretization &space, const CellLattice &cells,
                           const std::vector<Point> &points)
    : discretization(space), coverage(0., points.size())
  {
    std::vector<Box> boxes(cells.n_cells());
    for (int c = 0; c < cells.n_cells(); ++c)
    {
      for (int i = 0; i < cells.points_per_cell(); ++i)
        boxes[c].include(cells.cell(c)[i]);
      boxes[c] = boxes[c].grown(0.05 * norm(boxes[c].extent()), cells.dimension);
    }
    const SpatialIndex index(boxes);
    // Two meshes of a curved wall differ, so a point may lie a little outside every cell.
    for (const double slack : {1e-6, 0.1})
    {
      Vector found(0., points.size());
      for (int i = 0; i < count(points); ++i)
        for (const int cell :
             has(i) ? std::vector<int>() : index.overlapping({points[i], points[i]}))
          if (const auto reference =
                found[i] == 0 ? cells.locate(cell, points[i], slack) : std::nullopt)
          {
            hits.push_back({i, cell, *reference});
            found[i] = 1;
          }
      coverage += space.group().sum(found);
    }
  }

  template <typename T>
  Dense<T> PointValues::evaluate(const std::vector<double> &nodes,
                                 const std::vector<int> &cell_rows, const Dense<T> &fields) const
  {
    Dense<T> values(count(coverage), fields.columns());
    std::vector<double> shapes(std::lround(std::pow(nodes.size(), discretization.dimension())));
    for (const Hit &hit : hits)
    {
      lagrange_values(nodes, discretization.dimension(), hit.reference, -1, shapes.data());
      for (std::size_t i = 0; i < shapes.size(); ++i)
        values.row(hit.point) +=
          shapes[i] / coverage[hit.point] * fields.row(cell_rows[hit.cell * shapes.size() + i]);
    }
    return discretization.group().sum(std::move(values));
  }

  MultiVector PointValues::of_wave(const MultiVector &fields) const
  {
    AssertDimension(fields.rows(), discretization.layout()->rows());
    return evaluate(discretization.nodes_1d(), discretization.cell_rows(), fields);
  }

  Matrix PointValues::of_noise(const Matrix &fields) const
  {
    AssertDimension(fields.rows(), discretization.noise().basis.n_rows);
    return evaluate({0, 1}, discretization.noise().basis.rows, fields);
  }

  Matrix PointValues::noise_loads(const Matrix &at_points) const
  {
    const CloakBasis &basis = discretization.noise().basis;
    Matrix loads(basis.n_rows, at_points.columns());
    std::vector<double> shapes(basis.nodes_per_cell());
    for (const Hit &hit : hits)
    {
      lagrange_values({0, 1}, discretization.dimension(), hit.reference, -1, shapes.data());
      for (int i = 0; i < count(shapes); ++i)
        loads.row(basis.cell_rows(hit.cell)[i]) +=
          shapes[i] / coverage[hit.point] * at_points.row(hit.point);
    }
    return loads;
  }

  std::vector<Point> gather_points(const Communicator &group, const std::vector<Point> &own)
  {
    Matrix table(count(own), 3);
    for (int i = 0; i < table.rows(); ++i)
      table.row(i) = own[i].transpose();
    table = group.gather_rows(table, true);
    std::vector<Point> all(table.rows());
    for (int i = 0; i < table.rows(); ++i)
      all[i] = table.row(i).transpose();
    return all;
  }
} // namespace cloak
