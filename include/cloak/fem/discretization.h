#pragma once

#include <cloak/base/sparse.h>
#include <cloak/fem/cloak_basis.h>
#include <cloak/mesh/grid.h>
#include <cloak/parallel/node_layout.h>

#include <functional>

namespace cloak
{
  /// The coefficients of -∇·γ∇ + δ at a point.
  struct EllipticCoefficients
  {
    std::array<Point, 3> gamma;
    double delta = 0;
  };

  /// Continuous linear elements on the cloak, which carry the noise and the design's filter.
  struct NoiseSpace
  {
    std::shared_ptr<const NodeLayout> layout;
    std::shared_ptr<const SparsityPattern> pattern;
    /// At the wave's quadrature points.
    CloakBasis basis;
    /// At Gauss points of its own, so that the noise does not depend on the wave's degree.
    CloakBasis own_basis;
    Vector own_weights;
    double shortest_edge = HUGE_VAL;
  };

  /// A quadrature point on the obstacle. The normal points out of the fluid.
  struct ObstaclePoint
  {
    Point position;
    Point normal;
    double weight;
    int cell;
    std::vector<double> shape_values;
  };

  /// The finite element spaces on one mesh, as plain arrays. deal.II stays behind the virtual
  /// functions.
  class Discretization
  {
  public:
    virtual ~Discretization() = default;

    using CellMatrixVisitor = std::function<void(int cell, const Block &matrix)>;
    /// The Helmholtz operator's matrix on each cell, with the PML and with m = 0.
    virtual void visit_helmholtz(double wavenumber, double pml_reflection,
                                 const CellMatrixVisitor &visit) const = 0;

    /// That operator on the ghost cells, with an impedance condition on their outside.
    virtual SparseMatrix assemble_overlap(double wavenumber, double pml_reflection) const = 0;

    /// The mass matrix of the part of the host where a signed distance is negative.
    virtual SparseMatrix
    assemble_observation(const std::function<double(const Point &)> &distance) const = 0;

    /// On the noise space. The Robin coefficient is the factor times sqrt(δ n·γn).
    virtual SparseMatrix assemble_elliptic(
      const std::function<EllipticCoefficients(int cloak_cell, const Point &)> &coefficients,
      double robin_factor) const = 0;

    /// For each row that an owned cell has.
    virtual std::vector<Point> node_positions() const = 0;

    const Communicator &group() const { return layout->group(); }
    int n_cells() const { return count(cell_rows) / nodes_per_cell; }
    int n_cloak_cells() const { return count(cell_centres); }
    /// Around the cloak's points on all ranks.
    Box cloak_box() const
    {
      Box box = bounding_box(points);
      for (int d = 0; d < 3; ++d)
      {
        box.lower[d] = group().min(box.lower[d]);
        box.upper[d] = group().max(box.upper[d]);
      }
      return box;
    }
    const int *rows_of(const int cell) const
    {
      return &cell_rows[static_cast<std::size_t>(cell) * nodes_per_cell];
    }

    Domain domain;
    int degree = 0;

    // The wave's space. Cells are in the grid's order, and their nodes in lexicographic order.
    std::shared_ptr<const NodeLayout> layout;
    std::shared_ptr<const SparsityPattern> pattern;
    std::vector<double> nodes_1d;
    int nodes_per_cell = 0;
    std::vector<int> cell_rows;
    std::vector<bool> on_obstacle;
    std::vector<ObstaclePoint> obstacle_points;

    // The cloak. Blocks on it have only `cloak_rows`, the rows of its cells.
    std::vector<int> cloak_cells;
    std::vector<int> cloak_rows;
    std::vector<Point> points;
    Vector weights;
    std::vector<Point> cell_centres;
    Vector cell_measures;
    /// The identity of this rank's first cloak cell.
    std::int64_t first_cloak_cell = 0;
    CloakBasis wave_basis;
    CloakBasis design_basis;
    NoiseSpace noise;
  };

  /// The grid must outlive the result, and stay as it is. `with_overlap` makes room for
  /// assemble_overlap().
  template <int dim>
  std::unique_ptr<Discretization> discretize(const Grid<dim> &grid, int degree, bool with_overlap);
} // namespace cloak
