#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/mesh/cell_lattice.h>

namespace cloak
{
  /// Evaluates the fields of one mesh at arbitrary points. All ranks of its group give the same
  /// points and get every value, which is 0 where there is no cell. The constructor, of_wave() and
  /// of_noise() are collective on the group. Their results have a row for each point.
  class PointValues
  {
  public:
    /// The lattice must hold all cells for of_wave(), and only the cloak's for the noise.
    PointValues(const Discretization &space, const CellLattice &cells,
                const std::vector<Point> &points);

    MultiVector of_wave(const MultiVector &fields) const;
    Matrix of_noise(const Matrix &fields) const;

    /// Applies the transpose of of_noise(), which gives loads. It does not communicate.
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

  /// Returns the points of all ranks in order, on every rank. Collective on `group`.
  std::vector<Point> gather_points(const Communicator &group, const std::vector<Point> &own);
} // namespace cloak
