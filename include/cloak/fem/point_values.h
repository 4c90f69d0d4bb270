#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/mesh/cell_lattice.h>

namespace cloak
{
  /// Fields of one mesh at any points. The ranks of its group give the same points, and all get
  /// every value; it is 0 where there is no cell.
  class PointValues
  {
  public:
    /// The lattice has all cells for the wave's fields, or only the cloak's for the noise's.
    PointValues(const Discretization &space, const CellLattice &cells,
                const std::vector<Point> &points);

    MultiVector of_wave(const MultiVector &fields) const;
    Matrix of_noise(const Matrix &fields) const;

    /// The transpose of of_noise(), which gives loads.
    Matrix noise_loads(const Matrix &at_points) const;

    bool has(const int point) const { return coverage[point] > 0; }

  private:
    struct Hit
    {
      int point;
      int cell;
      Point reference;
    };

    template <typename T>
    Dense<T> evaluate(const std::vector<double> &nodes, const std::vector<int> &cell_rows,
                      const Dense<T> &fields) const;

    const Discretization &discretization;
    std::vector<Hit> hits;
    /// How many ranks have each point.
    Vector coverage;
  };

  /// The points of all ranks in order, on every rank.
  std::vector<Point> gather_points(const Communicator &group, const std::vector<Point> &own);
} // namespace cloak
