#pragma once

#include <cloak/fem/discretization.h>
#include <cloak/mesh/cell_lattice.h>

namespace cloak
{
  /// Evaluates the noise at a few points. All ranks of the group give the same points and get every
  /// value, which is 0 where there is no cell. The constructor and of_noise() are collective.
  class PointValues
  {
  public:
    /// The lattice holds the cloak's cells.
    PointValues(const Discretization &space, const CellLattice &cells,
                const std::vector<Point> &points);

    /// Returns a row for each point.
    Matrix of_noise(const Matrix &fields) const;

    /// Applies the transpose of of_noise(), which gives loads. It does not communicate.
    Matrix noise_loads(const Matrix &at_points) const;

  private:
    const Discretization &discretization;
    std::vector<LocatedPoint> hits;
    /// How many ranks have each point.
    Vector coverage;
  };

  /// Evaluates waves at points of each rank's own choice, such as its nodes of another mesh. A
  /// point goes only to the ranks whose cells lie near it. The constructor and of_wave() are
  /// collective.
  class RemotePointValues
  {
  public:
    /// The lattice holds all of this rank's cells.
    RemotePointValues(const Discretization &space, const CellLattice &cells,
                      const std::vector<Point> &own_points);

    /// Returns a row for each own point, which is 0 where there is no cell.
    MultiVector of_wave(const MultiVector &fields) const;

    bool has(const int point) const { return answer_of[point] >= 0; }

  private:
    const Discretization &discretization;
    /// How many points this rank asks of each other, and is asked by it.
    std::vector<int> asking;
    std::vector<int> asked;
    std::vector<LocatedPoint> hits;
    /// For each own point, the place of the best answer among those that come back, or -1.
    std::vector<int> answer_of;
  };

  /// Returns the points of all ranks in order, on every rank. Collective on `group`.
  std::vector<Point> gather_points(const Communicator &group, const std::vector<Point> &own);
} // namespace cloak
