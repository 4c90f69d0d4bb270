#pragma once

#include "local_rows.h"
#include "wetted_faces.h"

#include <cloak/base/profile.h>
#include <cloak/elastic/elastic_bodies.h>
#include <cloak/fem/cell_assembly.h>
#include <cloak/fem/discretization.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_q_iso_q1.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>

// Private to discretization.cc, which keeps these heavy headers from all other files.
namespace cloak
{
  template <typename Coordinates>
  Point plain(const Coordinates &x)
  {
    return {x[0], x[1], Coordinates::dimension == 3 ? x[Coordinates::dimension - 1] : 0};
  }

  template <int dim>
  Matrix shape_table(const std::vector<double> &nodes, const dealii::Quadrature<dim> &rule)
  {
    Matrix table(count(rule), dealii::Utilities::fixed_power<dim>(count(nodes)));
    for (int q = 0; q < table.rows(); ++q)
      lagrange_values(nodes, dim, plain(rule.point(q)), -1, table.row_data(q));
    return table;
  }

  /// Returns a Gauss rule on each subcell, one after the other.
  template <int dim>
  dealii::Quadrature<dim> subcell_rule(const int n_points, const int subdivisions)
  {
    dealii::QGauss<dim> gauss(n_points);
    if (subdivisions == 1)
      return gauss;
    const int n_subcells = dealii::Utilities::fixed_power<dim>(subdivisions);
    std::vector<dealii::Point<dim>> points;
    std::vector<double> weights;
    for (int subcell = 0; subcell < n_subcells; ++subcell)
      for (int q = 0; q < count(gauss); ++q)
      {
        const Point x = point_in_subcell(subcell, subdivisions, plain(gauss.point(q)));
        dealii::Point<dim> &point = points.emplace_back();
        for (int d = 0; d < dim; ++d)
          point[d] = x[d];
        weights.push_back(gauss.weight(q) / n_subcells);
      }
    return {points, weights};
  }

  /// Numbers the nodes of the wave and the noise, and describes the cloak and the obstacle.
  template <int dim>
  class Spaces : public Discretization
  {
  public:
    using Cell = typename dealii::Triangulation<dim>::cell_iterator;
    using DofCell = typename dealii::DoFHandler<dim>::active_cell_iterator;

    Spaces(const Grid<dim> &mesh, const int element_degree, const SpaceOptions &options)
      : grid(mesh), mapping(mesh.make_mapping(element_degree)), element(element_degree),
        quadrature(element_degree + (options.pointwise_design ? 2 : 1)),
        points_per_edge(
          points_along_subcell(element_degree, mesh.coarse().subdivisions, options.gradients) +
          (options.pointwise_design ? 1 : 0)),
        cloak_rule(subcell_rule<dim>(points_per_edge, mesh.coarse().subdivisions)),
        has_finer_cut_cells(options.finer_cut_cells),
        lexicographic(dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(element_degree))
    {
      const PhaseTimer timer(Phase::setup);
      tables.domain = grid.coarse().domain;
      tables.subdivisions = grid.coarse().subdivisions;
      if (subdivisions() == 1)
        linear = std::make_unique<dealii::FE_Q<dim>>(1);
      else
        linear = std::make_unique<dealii::FE_Q_iso_Q1<dim>>(subdivisions());
      tables.noise.corner_values = shape_table({0, 1}, dealii::QGauss<dim>(points_per_edge));
      for (const OwnedCell &owned : grid.cells())
        tables.regions.push_back(owned.region);
      tables.longest_edge = grid.longest_edge();
      number_wave_nodes();
      tables.wave_basis.values = shape_table(nodes_1d(), cloak_rule);
      tables.is_matrix_free = options.matrix_free;
      describe_cloak();
      const int n = options.pointwise_design ? count(cloak_rule) : n_subcells();
      tables.design_basis.values = Matrix(count(cloak_rule), n);
      for (int q = 0; q < count(cloak_rule); ++q)
        tables.design_basis.values(q, q / (count(cloak_rule) / n)) = 1;
      tables.design_basis.n_rows = n * wave_basis().n_cells();
      for (int row = 0; row < tables.design_basis.n_rows; ++row)
        tables.design_basis.rows.push_back(row);
      if (options.gradients)
        describe_gradients();
      describe_walls(options.wall_gradients);
      make_pattern();
      number_noise_nodes();
    }

    NodeSpace nodes_of_degree(const int other_degree) const override
    {
      const dealii::FE_Q<dim> other(other_degree);
      dealii::DoFHandler<dim> dofs(grid.triangulation());
      dofs.distribute_dofs(other);
      return node_space(dofs, LocalRows<dim>(dofs));
    }

    std::vector<Point> node_positions() const override
    {
      dealii::FEValues<dim> values(*mapping, nothing,
                                   dealii::Quadrature<dim>(element.get_unit_support_points()),
                                   dealii::update_quadrature_points);
      std::vector<Point> positions(layout()->rows());
      const auto place = [&](const Cell &holder, const int *rows)
      {
        values.reinit(holder);
        for (int i = 0; i < nodes_per_cell(); ++i)
          if (rows[i] >= 0)
            positions[rows[i]] = plain(values.quadrature_point(lexicographic[i]));
      };
      // The parent of a hanging node may lie only in another rank's cells.
      for (const GhostCell &ghost : ghost_cells)
        place(ghost.cell, ghost.rows.data());
      for (int c = 0; c < n_cells(); ++c)
        place(cell(c), rows_of(c));
      return positions;
    }

  protected:
    static dealii::UpdateFlags face_flags()
    {
      return dealii::update_values | dealii::update_normal_vectors | dealii::update_JxW_values |
             dealii::update_quadrature_points;
    }

    Cell cell(const int c) const
    {
      return Cell(&grid.triangulation(), grid.cells()[c].level, grid.cells()[c].index);
    }
    DofCell cell(const int c, const dealii::DoFHandler<dim> &dofs) const
    {
      return DofCell(&grid.triangulation(), grid.cells()[c].level, grid.cells()[c].index, &dofs);
    }

    int n_subcells() const { return grid.coarse().subcells_per_cell(); }

    /// Returns the place of a subcell's corner among the noise's nodes of its cell, in
    /// lexicographic order.
    int corner_node(const int subcell, const int corner) const
    {
      const int n = subdivisions();
      int node = 0;
      for (int d = 0, stride = 1, rest = subcell; d < dim; ++d, stride *= n + 1, rest /= n)
        node += stride * (rest % n + (corner >> d & 1));
      return node;
    }

    Matrix face_shapes(const dealii::FEFaceValues<dim> &values) const
    {
      Matrix shapes(static_cast<int>(values.n_quadrature_points), nodes_per_cell());
      for (int q = 0; q < shapes.rows(); ++q)
        for (int i = 0; i < nodes_per_cell(); ++i)
          shapes(q, i) = values.shape_value(lexicographic[i], q);
      return shapes;
    }

    int boundary_of(const int c, const unsigned int face) const
    {
      if (!cell(c)->at_boundary(face))
        return !is_in_other_fluid(c) &&
                   fluid_of(static_cast<Region>(cell(c)->neighbor(face)->material_id())) >= 0
                 ? fluid_boundary
                 : outer_boundary;
      const auto id = static_cast<int>(cell(c)->face(face)->boundary_id());
      return id == outer_boundary && domain().is_on_ground(plain(cell(c)->face(face)->center()))
               ? ground_boundary
               : id;
    }

    const Grid<dim> &grid;
    std::unique_ptr<dealii::Mapping<dim>> mapping;
    dealii::FE_Q<dim> element;
    /// The noise is linear on each subcell.
    std::unique_ptr<dealii::FiniteElement<dim>> linear;
    dealii::FE_Nothing<dim> nothing;
    dealii::QGauss<dim> quadrature;
    /// The material has a rule of its own, with so many points along the edge of a subcell.
    int points_per_edge;
    dealii::Quadrature<dim> cloak_rule;
    bool has_finer_cut_cells;
    std::vector<unsigned int> lexicographic;

  private:
    /// A cell of another rank, and the rows of its nodes or -1.
    struct GhostCell
    {
      Cell cell;
      std::vector<int> rows;
    };
    std::vector<GhostCell> ghost_cells;

    NodeSpace node_space(const dealii::DoFHandler<dim> &dofs, const LocalRows<dim> &local) const
    {
      const dealii::FiniteElement<dim> &fe = dofs.get_fe();
      const std::vector<unsigned int> order =
        dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(fe.degree);
      NodeSpace space{dim, {}, local.make_layout(grid.group())};
      for (unsigned int i = 0; i <= fe.degree; ++i)
        space.nodes_1d.push_back(fe.unit_support_point(order[i])[0]);
      for (int c = 0; c < count(grid.cells()); ++c)
        local.append(cell(c, dofs), order, space.cell_rows);
      return space;
    }

    void number_wave_nodes()
    {
      dealii::DoFHandler<dim> dofs(grid.triangulation());
      dofs.distribute_dofs(element);
      const bool has_solids = grid.coarse().has_solids();
      WettedFaces wetted;
      if constexpr (dim == 2)
        if (has_solids)
          wetted = gather_wetted_faces(grid, dofs, *mapping);
      const LocalRows<dim> local(dofs, wetted.dofs);
      tables.nodes = node_space(dofs, local);
      for (const DofCell &ghost : dofs.active_cell_iterators())
        if (ghost->is_ghost())
          local.append(ghost, lexicographic,
                       ghost_cells
                         .emplace_back(GhostCell{
                           Cell(&grid.triangulation(), ghost->level(), ghost->index()), {}})
                         .rows);
      if (!has_solids)
        return;
      for (const auto dof : wetted.dofs)
        tables.wetted_rows.push_back(local(dof));
      wetted.surface.nodes_1d = nodes_1d();
      tables.solids = std::make_shared<ElasticBodies>(grid.coarse().part(true),
                                                      std::move(wetted.surface), longest_edge());
    }

    void make_pattern()
    {
      tables.assembly_layout = is_matrix_free()
                                 ? std::make_shared<NodeLayout>(Communicator(), layout()->rows())
                                 : layout();
      CellPattern pattern{assembly_layout()};
      for (int c = 0; c < n_cells(); ++c)
        if (!is_matrix_free() || is_in_other_fluid(c))
          pattern.add(rows_of(c), nodes_per_cell());
      std::vector<int> on_face;
      for (const auto &[row, id] : wall_rows())
        if (on_face.push_back(row); count(on_face) * count(nodes_1d()) == nodes_per_cell())
        {
          pattern.add(on_face.data(), count(on_face));
          on_face.clear();
        }
      // Some of these lie in no cell of this rank, and each row needs its diagonal.
      for (const int &row : wetted_rows())
        pattern.add(&row, 1);
      tables.pattern = pattern.finish();
    }

    void describe_cloak()
    {
      dealii::FEValues<dim> values(*mapping, nothing, cloak_rule,
                                   dealii::update_JxW_values | dealii::update_quadrature_points);
      std::vector<int> cloak_row_of(layout()->rows(), -1);
      std::vector<double> all_weights;
      std::vector<double> measures;
      for (int c = 0; c < n_cells(); ++c)
      {
        if (grid.cells()[c].region != Region::cloak)
          continue;
        values.reinit(cell(c));
        for (int subcell = 0, q = 0; subcell < n_subcells(); ++subcell)
        {
          Point moment;
          double &measure = measures.emplace_back(0);
          for (; q < (subcell + 1) * points_per_cloak_cell(); ++q)
          {
            moment += values.JxW(q) * tables.points.emplace_back(plain(values.quadrature_point(q)));
            measure += values.JxW(q);
            all_weights.push_back(values.JxW(q) * domain().symmetry().weight(points().back()));
          }
          tables.cloak_cells.push_back(c);
          measure *=
            domain().symmetry().weight(tables.cell_centres.emplace_back((1 / measure) * moment));
        }
        for (int i = 0; i < nodes_per_cell(); ++i)
        {
          int &cloak_row = cloak_row_of[rows_of(c)[i]];
          if (cloak_row < 0)
          {
            cloak_row = tables.wave_basis.n_rows++;
            tables.cloak_rows.push_back(rows_of(c)[i]);
          }
          tables.wave_basis.rows.push_back(cloak_row);
        }
      }
      tables.weights = as_vector(all_weights);
      tables.cell_measures = as_vector(measures);
      tables.cell_numbers = grid.number_cells(false);
      tables.cloak_numbers = grid.number_cells(true).subdivided(n_subcells());
      const Box own = bounding_box(points());
      for (int d = 0; d < 3; ++d)
      {
        tables.cloak_box.lower[d] = group().min(own.lower[d]);
        tables.cloak_box.upper[d] = group().max(own.upper[d]);
      }
    }

    void describe_gradients()
    {
      CloakBasis &basis = tables.wave_basis;
      const int n = dim * count(cloak_rule);
      basis.unit_gradients = Matrix(n, nodes_per_cell());
      for (int row = 0; row < n; ++row)
        lagrange_values(nodes_1d(), dim, plain(cloak_rule.point(row / dim)), row % dim,
                        basis.unit_gradients.row_data(row));
      basis.inverse_jacobians = Matrix(basis.n_cells() * n, dim);
      dealii::FEValues<dim> values(*mapping, nothing, cloak_rule, dealii::update_inverse_jacobians);
      for (int c = 0; c < basis.n_cells(); ++c)
      {
        values.reinit(cell(cloak_cells()[c * n_subcells()]));
        for (int row = 0; row < n; ++row)
          for (int d = 0; d < dim; ++d)
            basis.inverse_jacobians(c * n + row, d) =
              values.inverse_jacobian(row / dim)[d][row % dim];
      }
    }

    void add_tangents(const dealii::FEFaceValues<dim> &values, const int q, WallPoint &point) const
    {
      const Point normal = plain(values.normal_vector(q));
      point.tangents = {cross(Point::Unit(std::abs(normal[2]) < 0.9 ? 2 : 0), normal).normalized()};
      if (dim == 3)
        point.tangents.emplace_back(cross(normal, point.tangents[0]));
      point.shape_slopes = Matrix(dim - 1, nodes_per_cell());
      for (int t = 0; t < dim - 1; ++t)
        for (int i = 0; i < nodes_per_cell(); ++i)
          point.shape_slopes(t, i) =
            dot(point.tangents[t], plain(values.shape_grad(lexicographic[i], q)));
    }

    void describe_walls(const bool with_gradients)
    {
      dealii::FEFaceValues<dim> values(*mapping, element, dealii::QGauss<dim - 1>(degree() + 2),
                                       with_gradients ? face_flags() | dealii::update_gradients
                                                      : face_flags());
      for (int c = 0; c < n_cells(); ++c)
        for (const unsigned int face : cell(c)->face_indices())
        {
          const int id = boundary_of(c, face);
          if (id == outer_boundary)
            continue;
          values.reinit(cell(c), face);
          const Matrix shapes = face_shapes(values);
          for (int q = 0; q < shapes.rows() && id != ground_boundary; ++q)
          {
            tables.wall_points.push_back(
              {id,
               plain(values.quadrature_point(q)),
               is_in_other_fluid(c) ? Point() : plain(values.normal_vector(q)),
               values.JxW(q) * domain().symmetry().weight(plain(values.quadrature_point(q))),
               c,
               static_cast<int>(face),
               {shapes.row_data(q), shapes.row_data(q + 1)}});
            if (with_gradients)
              add_tangents(values, q, tables.wall_points.back());
          }
          for (const int i : nodes_on_face(static_cast<int>(face)))
            tables.wall_rows.emplace_back(rows_of(c)[i], id);
        }
    }

    void number_noise_nodes()
    {
      NoiseSpace &noise = tables.noise;
      dealii::DoFHandler<dim> dofs(grid.triangulation());
      for (int c = 0; c < n_cells(); ++c)
        cell(c, dofs)->set_active_fe_index(grid.cells()[c].region == Region::cloak ? 0 : 1);
      dofs.distribute_dofs(dealii::hp::FECollection<dim>(*linear, nothing));
      const LocalRows<dim> local(dofs);
      noise.layout = local.make_layout(grid.group());

      const auto quadratic_mapping = grid.make_mapping(1);
      dealii::FEValues<dim> values(*quadratic_mapping, nothing,
                                   subcell_rule<dim>(2, subdivisions()), dealii::update_JxW_values);
      const std::vector<unsigned int> nodes =
        dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(subdivisions());
      constexpr int n_corners = 1 << dim;
      std::vector<double> own_weights;
      for (int c = 0; c < n_cloak_cells(); c += n_subcells())
      {
        const int own = cloak_cells()[c];
        local.append(cell(own, dofs), nodes, noise.basis.rows);
        for (int k = 0; k < n_subcells() * n_corners; ++k)
          noise.own_basis.rows.push_back(
            noise.basis.rows[count(noise.basis.rows) - count(nodes) +
                             corner_node(k / n_corners, k % n_corners)]);
        values.reinit(cell(own));
        own_weights.insert(own_weights.end(), values.get_JxW_values().begin(),
                           values.get_JxW_values().end());
        noise.shortest_edge =
          std::min(noise.shortest_edge, cell(own)->minimum_vertex_distance() / subdivisions());
      }
      noise.shortest_edge = grid.group().min(noise.shortest_edge);
      noise.own_weights = as_vector(own_weights);
      noise.basis.n_rows = noise.own_basis.n_rows = noise.layout->rows();
      noise.basis.values = Matrix(count(cloak_rule), count(nodes));
      for (int q = 0; q < count(cloak_rule); ++q)
        for (int corner = 0; corner < n_corners; ++corner)
          noise.basis.values(q, corner_node(q / points_per_cloak_cell(), corner)) =
            noise.corner_values(q % points_per_cloak_cell(), corner);
      noise.own_basis.values = shape_table({0, 1}, dealii::QGauss<dim>(2));
      noise.pattern = pattern_of_cells(*noise.layout, noise.own_basis.rows, n_corners);
    }
  };
} // namespace cloak
