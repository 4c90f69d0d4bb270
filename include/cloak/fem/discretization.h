#pragma once

#include <cloak/base/sparse.h>
#include <cloak/fem/cloak_basis.h>
#include <cloak/fem/medium.h>
#include <cloak/fem/node_space.h>
#include <cloak/mesh/grid.h>

#include <functional>

namespace cloak
{
  class ElasticBodies;

  /// The coefficients of -∇·γ∇ + δ at a point.
  struct EllipticCoefficients
  {
    Eigen::Matrix3d gamma = Eigen::Matrix3d::Zero();
    double delta = 0;
  };

  /// Continuous linear elements on the cloak, which carry the noise and the design's filter.
  struct NoiseSpace
  {
    std::shared_ptr<const NodeLayout> layout;
    std::shared_ptr<const SparsityPattern> pattern;
    /// This gives the noise at the wave's quadrature points, and goes by the wave's cells.
    CloakBasis basis;
    /// This goes by the cloak's cells, and has Gauss points of its own, so that the noise does not
    /// depend on the wave's degree.
    CloakBasis own_basis;
    Vector own_weights;
    double shortest_edge = HUGE_VAL;
    /// The shape functions of one of the cloak's cells at the wave's points in it, by point and
    /// corner.
    Matrix corner_values;
  };

  /// A quadrature point on a wall, or on the border of another fluid. The normal points out of host
  /// and cloak. It is zero on a wall within another fluid, which the incident wave does not meet.
  struct WallPoint
  {
    int boundary_id;
    Point position;
    Point normal;
    double weight;
    int cell;
    int face;
    std::vector<double> shape_values;
    /// Orthonormal vectors along the wall, and in each row the shape functions' derivatives along
    /// one of them. They are empty unless SpaceOptions asks for them.
    std::vector<Point> tangents = {};
    Matrix shape_slopes = {};
  };

  /// A quadrature rule on one face of a cell.
  struct FaceRule
  {
    int cell;
    int face;
    double diameter;
    std::vector<Point> points;
    /// These point out of the cell.
    std::vector<Point> normals;
    std::vector<double> weights;
    /// The cell's shape functions, by point and node.
    Matrix shapes;
  };

  using FaceVisitor = std::function<void(const FaceRule &)>;

  /// A point, the cell of this rank that it lies in, and its place in the unit cell.
  struct LocatedPoint
  {
    int point;
    int cell;
    Point reference;
  };

  /// The Helmholtz operator of harmonic n about an axis is the first term plus n² times the second.
  enum class HarmonicPart
  {
    plain,
    around
  };

  /// The finite element spaces on one mesh, as plain arrays. deal.II stays behind the virtual
  /// functions. With axial symmetry the wave's weights and matrices are
  /// those of the revolved cells, and the noise's are those of the plane.
  class Discretization
  {
  public:
    virtual ~Discretization() = default;

    /// Visits the Helmholtz operator's matrix on each wanted cell, with the host's material in the
    /// cloak.
    virtual void visit_helmholtz(double wavenumber, const MediumSettings &medium, HarmonicPart term,
                                 const std::function<bool(int cell)> &is_wanted,
                                 const CellMatrixVisitor &visit) const = 0;

    /// Returns that operator on the cells that are in no other fluid, without a matrix.
    virtual std::shared_ptr<const UnassembledMatrix>
    host_operator(double wavenumber, const MediumSettings &medium, HarmonicPart term) const = 0;

    /// Numbers the nodes of another degree on the same cells. Of the virtual functions, this alone
    /// is collective on the group.
    virtual NodeSpace nodes_of_degree(int other_degree) const = 0;

    /// Assembles the mass matrix of the part of the host where a signed distance is negative.
    virtual SparseMatrix
    assemble_observation(const std::function<double(const Point &)> &distance) const = 0;

    /// Assembles -∇·γ∇ + δ on the noise space. The Robin coefficient is the factor times √(δ n·γn).
    virtual SparseMatrix assemble_elliptic(
      const std::function<EllipticCoefficients(int cloak_cell, const Point &)> &coefficients,
      double robin_factor) const = 0;

    /// Returns the position of each row's node.
    virtual std::vector<Point> node_positions() const = 0;

    /// Visits each face on which a tight domain's PML begins, from the cell within.
    virtual void visit_rim(const FaceVisitor &visit) const = 0;

    /// Visits each face at which host or PML meet the cloak, another fluid or a wall, from the cell
    /// without.
    virtual void visit_inner_boundary(const FaceVisitor &visit) const = 0;

    /// Returns each of this rank's cells that holds one of the points, or nearly does.
    virtual std::vector<LocatedPoint> locate(const std::vector<Point> &positions) const = 0;

    const Communicator &group() const { return layout()->group(); }
    const Domain &domain() const { return tables.domain; }
    int dimension() const { return tables.domain.dimension; }
    int degree() const { return nodes().degree(); }

    // The wave's space. Cells are in the grid's order, and their nodes in lexicographic order.
    const NodeSpace &nodes() const { return tables.nodes; }
    const std::shared_ptr<const NodeLayout> &layout() const { return nodes().layout; }
    const std::shared_ptr<const SparsityPattern> &pattern() const { return tables.pattern; }
    /// Returns whether the pattern has room only for walls and other fluids.
    bool is_matrix_free() const { return tables.is_matrix_free; }
    /// Returns the layout for add_cell_matrix() on that pattern. In a matrix-free space it has no
    /// hanging nodes, so that each entry stays within a cell.
    const NodeLayout &assembly_layout() const { return *tables.assembly_layout; }
    const std::vector<double> &nodes_1d() const { return nodes().nodes_1d; }
    int nodes_per_cell() const { return nodes().nodes_per_cell(); }
    int n_cells() const { return nodes().n_cells(); }
    const std::vector<int> &cell_rows() const { return nodes().cell_rows; }
    const int *rows_of(const int cell) const { return nodes().rows_of(cell); }
    /// Returns the places among a cell's nodes of those on one of its faces.
    std::vector<int> nodes_on_face(int face) const;
    bool is_in_other_fluid(const int cell) const { return fluid_of(tables.regions[cell]) >= 0; }
    Region region_of(const int cell) const { return tables.regions[cell]; }
    bool is_in_cloak(const int cell) const { return tables.regions[cell] == Region::cloak; }
    bool is_in_pml(const int cell) const { return tables.regions[cell] == Region::pml; }
    /// Returns the longest edge outside the PML, on all ranks.
    double longest_edge() const { return tables.longest_edge; }
    /// The ground has no wall points, since the incident wave meets its condition already.
    const std::vector<WallPoint> &wall_points() const { return tables.wall_points; }
    /// Returns the row and the boundary id of each node on a wall or on the ground.
    const std::vector<std::pair<int, int>> &wall_rows() const { return tables.wall_rows; }

    /// Returns the elastic solids, or null if there are none. Only the group's root may solve them.
    ElasticBodies *solids() const { return tables.solids.get(); }
    /// On the group's root, returns the rows of all nodes at those solids.
    const std::vector<int> &wetted_rows() const { return tables.wetted_rows; }

    // The cloak. Multivectors on it have only cloak_rows(), the rows of the wave's cells in it. The
    // *cloak's cells* carry the design and the noise. They are those cells or, for a high degree,
    // their subcells. cloak_cells() gives the wave's cell of each.
    int n_cloak_cells() const { return count(tables.cloak_cells); }
    const std::vector<int> &cloak_cells() const { return tables.cloak_cells; }
    int subdivisions() const { return tables.subdivisions; }
    /// The points() of each of the cloak's cells follow one another.
    int points_per_cloak_cell() const { return tables.noise.corner_values.rows(); }
    const std::vector<int> &cloak_rows() const { return tables.cloak_rows; }
    /// These are the quadrature points of this rank's cloak cells, and their JxW. The material m
    /// has a value at each.
    const std::vector<Point> &points() const { return tables.points; }
    const Vector &weights() const { return tables.weights; }
    const std::vector<Point> &cell_centres() const { return tables.cell_centres; }
    const Vector &cell_measures() const { return tables.cell_measures; }
    /// Returns a cell's area or volume in the mesh itself, before it is revolved about an axis.
    double mesh_measure(const int cloak_cell) const
    {
      return cell_measures()[cloak_cell] / domain().symmetry().weight(cell_centres()[cloak_cell]);
    }
    /// Returns the bounding box of the cloak's quadrature points on all ranks.
    const Box &cloak_box() const { return tables.cloak_box; }
    /// These identify the wave's cells, the cloak's cells and the design's rows in every run.
    const Numbering &cell_numbers() const { return tables.cell_numbers; }
    const Numbering &cloak_numbers() const { return tables.cloak_numbers; }
    Numbering design_numbers() const
    {
      return cloak_numbers().subdivided(design_basis().nodes_per_cell() * points_per_cloak_cell() /
                                        design_basis().points_per_cell());
    }
    const CloakBasis &wave_basis() const { return tables.wave_basis; }
    /// The design has a row for each of this rank's cloak cells or, with `pointwise_design`, for
    /// each point.
    const CloakBasis &design_basis() const { return tables.design_basis; }
    /// Returns the row of the design vector that holds the value at a quadrature point.
    int design_row(const int point) const
    {
      return design_basis().n_rows > n_cloak_cells() ? point : point / points_per_cloak_cell();
    }
    const NoiseSpace &noise() const { return tables.noise; }

  private:
    template <int>
    friend class Spaces;

    struct
    {
      Domain domain;
      int subdivisions = 1;
      bool is_matrix_free = false;
      double longest_edge = 0;
      NodeSpace nodes;
      std::shared_ptr<const NodeLayout> assembly_layout;
      std::shared_ptr<const SparsityPattern> pattern;
      std::vector<int> cloak_cells, cloak_rows;
      std::vector<Region> regions;
      std::vector<WallPoint> wall_points;
      std::vector<std::pair<int, int>> wall_rows;
      std::shared_ptr<ElasticBodies> solids;
      std::vector<int> wetted_rows;
      std::vector<Point> points, cell_centres;
      Vector weights, cell_measures;
      Box cloak_box;
      Numbering cell_numbers, cloak_numbers;
      CloakBasis wave_basis, design_basis;
      NoiseSpace noise;
    } tables;
  };

  struct SpaceOptions
  {
    /// Gives the wave's basis gradients in the cloak.
    bool gradients = false;
    /// For a material that changes within a cell: a point more in each direction, and a value of
    /// the design at each point.
    bool pointwise_design = false;
    /// Gives the wall points their tangential derivatives.
    bool wall_gradients = false;
    /// Applies the host's and the cloak's terms without a matrix, for an iterative solver.
    bool matrix_free = false;
    /// Integrates more finely where the edge of an observed region cuts a cell, except on a tight
    /// mesh in 3D. A higher degree alone would not reveal the error that arises there.
    bool finer_cut_cells = false;
  };

  /// Builds the spaces on a grid, which must outlive them unchanged. Collective on its group.
  template <int dim>
  std::unique_ptr<Discretization> discretize(const Grid<dim> &grid, int degree,
                                             const SpaceOptions &options = {});
} // namespace cloak
