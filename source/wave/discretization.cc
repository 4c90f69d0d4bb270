#include <cloak/algebra/lapack.h>
#include <cloak/parallel/profile.h>
#include <cloak/wave/cell_assembly.h>
#include <cloak/wave/discretization.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>

namespace cloak
{
  namespace
  {
    template <typename Coordinates>
    Point plain(const Coordinates &x)
    {
      return {x[0], x[1], Coordinates::dimension == 3 ? x[Coordinates::dimension - 1] : 0};
    }

    /// Turns a DoFHandler's global numbers into the rows of local blocks.
    template <int dim>
    class LocalRows
    {
    public:
      explicit LocalRows(const dealii::DoFHandler<dim> &handler)
        : dofs(handler), owned(handler.locally_owned_dofs())
      {
        dealii::DoFTools::extract_locally_relevant_dofs(dofs, relevant);
        ghosts = relevant;
        ghosts.subtract_set(owned);
      }

      int operator()(const dealii::types::global_dof_index dof) const
      {
        return static_cast<int>(owned.is_element(dof)
                                  ? owned.index_within_set(dof)
                                  : owned.n_elements() + ghosts.index_within_set(dof));
      }

      std::shared_ptr<const NodeLayout> make_layout(const Communicator &group) const
      {
        dealii::AffineConstraints<double> constraints(relevant);
        dealii::DoFTools::make_hanging_node_constraints(dofs, constraints);
        constraints.close();
        std::vector<HangingNode> hanging;
        for (const auto &line : constraints.get_lines())
        {
          HangingNode &node = hanging.emplace_back();
          node.row = (*this)(line.index);
          for (const auto &[parent, weight] : line.entries)
          {
            node.parents.push_back((*this)(parent));
            node.weights.push_back(weight);
          }
        }
        std::vector<std::int64_t> ghost_numbers;
        for (const auto dof : ghosts)
          ghost_numbers.push_back(dof);
        return std::make_shared<NodeLayout>(group, owned.n_elements(), ghost_numbers,
                                            std::move(hanging));
      }

      template <typename Cell>
      void append(const Cell &cell, const std::vector<unsigned int> &order,
                  std::vector<int> &rows) const
      {
        indices.resize(order.size());
        cell->get_dof_indices(indices);
        for (const unsigned int i : order)
          rows.push_back((*this)(indices[i]));
      }

    private:
      const dealii::DoFHandler<dim> &dofs;
      dealii::IndexSet owned;
      dealii::IndexSet relevant;
      dealii::IndexSet ghosts;
      mutable std::vector<dealii::types::global_dof_index> indices;
    };

    template <int dim>
    Matrix shape_table(const std::vector<double> &nodes, const dealii::Quadrature<dim> &rule)
    {
      Matrix table(count(rule), dealii::Utilities::fixed_power<dim>(count(nodes)));
      for (int q = 0; q < table.rows(); ++q)
        lagrange_values(nodes, dim, plain(rule.point(q)), -1, table.row(q));
      return table;
    }

    /// The sum over the points of weight × shape function × shape function.
    Matrix mass_matrix(const Matrix &shapes, const std::vector<double> &weights)
    {
      Matrix weighted = shapes;
      for (int q = 0; q < shapes.rows(); ++q)
        for (int i = 0; i < shapes.columns(); ++i)
          weighted(q, i) *= weights[q];
      return transposed_product(shapes, weighted);
    }

    template <int dim>
    class FiniteElements : public Discretization
    {
      using Cell = typename dealii::Triangulation<dim>::cell_iterator;
      using DofCell = typename dealii::DoFHandler<dim>::active_cell_iterator;

    public:
      FiniteElements(const Grid<dim> &mesh, const int element_degree, const bool with_overlap)
        : grid(mesh), mapping(mesh.make_mapping(element_degree)), element(element_degree),
          quadrature(element_degree + 1),
          lexicographic(dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(element_degree))
      {
        const PhaseTimer timer(Phase::setup);
        domain = grid.coarse().domain;
        degree = element_degree;
        nodes_per_cell = count(lexicographic);
        for (int i = 0; i <= degree; ++i)
          nodes_1d.push_back(element.unit_support_point(lexicographic[i])[0]);
        number_wave_nodes(with_overlap);
        describe_cloak();
        describe_obstacle();
        number_noise_nodes();
      }

      void visit_helmholtz(const double wavenumber, const double pml_reflection,
                           const CellMatrixVisitor &visit) const override
      {
        const PhaseTimer timer(Phase::assembly);
        dealii::FEValues<dim> values(*mapping, element, quadrature, operator_flags());
        for (int c = 0; c < n_cells(); ++c)
        {
          values.reinit(cell(c));
          visit(c, helmholtz_matrix(values, wavenumber, pml_reflection));
        }
      }

      SparseMatrix assemble_overlap(const double wavenumber,
                                    const double pml_reflection) const override
      {
        const PhaseTimer timer(Phase::assembly);
        SparseMatrix overlap(pattern, true);
        dealii::FEValues<dim> values(*mapping, element, quadrature, operator_flags());
        dealii::FEFaceValues<dim> face_values(*mapping, element,
                                              dealii::QGauss<dim - 1>(degree + 1),
                                              dealii::update_values | dealii::update_JxW_values);
        for (std::size_t g = 0; g < ghost_cells.size(); ++g)
        {
          const Cell &ghost = ghost_cells[g];
          values.reinit(ghost);
          Block matrix = helmholtz_matrix(values, wavenumber, pml_reflection);
          for (const unsigned int face : ghost->face_indices())
            if (ends_overlap(ghost, face))
            {
              face_values.reinit(ghost, face);
              const Matrix mass =
                mass_matrix(face_shapes(face_values), face_values.get_JxW_values());
              std::transform(matrix.begin(), matrix.end(), mass.begin(), matrix.begin(),
                             [&](const Complex &entry, const double m)
                             { return entry - Complex(0, wavenumber * m); });
            }
          add_cell_matrix(*layout, &ghost_rows[g * nodes_per_cell], matrix, overlap);
        }
        return overlap;
      }

      SparseMatrix
      assemble_observation(const std::function<double(const Point &)> &distance) const override
      {
        const PhaseTimer timer(Phase::assembly);
        // A cell that the region's edge cuts gets many points, each of which counts as far as it
        // lies inside.
        constexpr unsigned int pieces = dim == 2 ? 8 : 3;
        const dealii::QIterated<dim> fine_rule(dealii::QGauss<1>(2), pieces);
        const Matrix fine_shapes = shape_table(nodes_1d, fine_rule);
        dealii::FEValues<dim> whole(*mapping, nothing, quadrature, dealii::update_JxW_values);
        dealii::FEValues<dim> cut(*mapping, nothing, fine_rule,
                                  dealii::update_JxW_values | dealii::update_quadrature_points);
        SparseMatrix observation(pattern, false);
        for (int c = 0; c < n_cells(); ++c)
        {
          if (grid.cells()[c].region == Region::cloak)
            continue;
          const double size = grid.cells()[c].longest_edge;
          double least = distance(plain(cell(c)->center()));
          double most = least;
          for (const unsigned int v : cell(c)->vertex_indices())
          {
            least = std::min(least, distance(plain(cell(c)->vertex(v))));
            most = std::max(most, distance(plain(cell(c)->vertex(v))));
          }
          const bool only_touches = std::abs(least) < 1e-6 * size;
          if (only_touches || least > size)
            continue;
          if (most < 1e-6 * size)
          {
            whole.reinit(cell(c));
            add_cell_matrix(*layout, rows_of(c),
                            mass_matrix(wave_basis.values, whole.get_JxW_values()), observation);
            continue;
          }
          cut.reinit(cell(c));
          std::vector<double> inside = cut.get_JxW_values();
          for (int q = 0; q < count(inside); ++q)
            inside[q] *= std::clamp(0.5 - distance(plain(cut.quadrature_point(q))) /
                                            std::pow(inside[q], 1. / dim),
                                    0., 1.);
          add_cell_matrix(*layout, rows_of(c), mass_matrix(fine_shapes, inside), observation);
        }
        return observation;
      }

      SparseMatrix
      assemble_elliptic(const std::function<EllipticCoefficients(const Point &)> &coefficients,
                        const double robin_factor) const override
      {
        const PhaseTimer timer(Phase::assembly);
        const auto quadratic_mapping = grid.make_mapping(1);
        dealii::FEValues<dim> values(*quadratic_mapping, linear, dealii::QGauss<dim>(2),
                                     operator_flags());
        dealii::FEFaceValues<dim> face_values(*quadratic_mapping, linear,
                                              dealii::QGauss<dim - 1>(2), face_flags());
        const auto flux = [](const EllipticCoefficients &at, const Point &x)
        { return Point(dot(at.gamma[0], x), dot(at.gamma[1], x), dot(at.gamma[2], x)); };
        SparseMatrix matrix(noise.pattern, false);
        constexpr int n = 1 << dim;
        for (int c = 0; c < n_cloak_cells(); ++c)
        {
          const Cell here = cell(cloak_cells[c]);
          Matrix local(n, n);
          values.reinit(here);
          for (const unsigned int q : values.quadrature_point_indices())
          {
            const EllipticCoefficients at = coefficients(plain(values.quadrature_point(q)));
            for (int ij = 0; ij < n * n; ++ij)
              local(ij / n, ij % n) +=
                values.JxW(q) *
                (dot(plain(values.shape_grad(ij / n, q)),
                     flux(at, plain(values.shape_grad(ij % n, q)))) +
                 at.delta * values.shape_value(ij / n, q) * values.shape_value(ij % n, q));
          }
          for (const unsigned int face : here->face_indices())
          {
            if (robin_factor == 0 || (!here->at_boundary(face) &&
                                      here->neighbor(face)->material_id() == here->material_id()))
              continue;
            face_values.reinit(here, face);
            for (const unsigned int q : face_values.quadrature_point_indices())
            {
              const EllipticCoefficients at = coefficients(plain(face_values.quadrature_point(q)));
              const Point normal = plain(face_values.normal_vector(q));
              const double weight = robin_factor *
                                    std::sqrt(at.delta * dot(normal, flux(at, normal))) *
                                    face_values.JxW(q);
              for (int ij = 0; ij < n * n; ++ij)
                local(ij / n, ij % n) +=
                  weight * face_values.shape_value(ij / n, q) * face_values.shape_value(ij % n, q);
            }
          }
          add_cell_matrix(*noise.layout, noise.basis.cell_rows(c), local, matrix);
        }
        return matrix;
      }

      std::vector<Point> node_positions() const override
      {
        dealii::FEValues<dim> values(*mapping, nothing,
                                     dealii::Quadrature<dim>(element.get_unit_support_points()),
                                     dealii::update_quadrature_points);
        std::vector<Point> positions(layout->rows());
        for (int c = 0; c < n_cells(); ++c)
        {
          values.reinit(cell(c));
          for (int i = 0; i < nodes_per_cell; ++i)
            positions[rows_of(c)[i]] = plain(values.quadrature_point(lexicographic[i]));
        }
        return positions;
      }

    private:
      static dealii::UpdateFlags operator_flags()
      {
        return dealii::update_values | dealii::update_gradients | dealii::update_JxW_values |
               dealii::update_quadrature_points;
      }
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

      static bool ends_overlap(const Cell &ghost, const unsigned int face)
      {
        if (ghost->at_boundary(face))
          return false;
        return ghost->neighbor(face)->is_active()
                 ? ghost->neighbor(face)->is_artificial()
                 : ghost->neighbor_child_on_subface(face, 0)->is_artificial();
      }

      Matrix face_shapes(const dealii::FEFaceValues<dim> &values) const
      {
        Matrix shapes(static_cast<int>(values.n_quadrature_points), nodes_per_cell);
        for (int q = 0; q < shapes.rows(); ++q)
          for (int i = 0; i < nodes_per_cell; ++i)
            shapes(q, i) = values.shape_value(lexicographic[i], q);
        return shapes;
      }

      /// The weak form ∫ S (Σ ∂u ∂v / s² - k² u v) as one product of tables, whose rows are a value
      /// or a derivative at a point. σ grows quadratically, to the size that gives the wanted
      /// reflection.
      Block helmholtz_matrix(const dealii::FEValues<dim> &values, const double wavenumber,
                             const double pml_reflection) const
      {
        const double strongest = -1.5 * std::log(pml_reflection) / domain.pml_thickness;
        Matrix shapes((dim + 1) * count(quadrature), nodes_per_cell);
        Matrix weighted(shapes.rows(), 2 * nodes_per_cell);
        for (int q = 0; q < count(quadrature); ++q)
        {
          std::array<Complex, dim> stretch;
          Complex volume = values.JxW(q);
          for (int d = 0; d < dim; ++d)
          {
            const double x = values.quadrature_point(q)[d];
            const double depth =
              std::max({0., domain.observed.lower[d] - x, x - domain.observed.upper[d]}) /
              domain.pml_thickness;
            stretch[d] = {1, strongest * depth * depth / wavenumber};
            volume *= stretch[d];
          }
          for (int d = 0; d <= dim; ++d)
          {
            const Complex weight =
              d < dim ? volume / (stretch[d] * stretch[d]) : -wavenumber * wavenumber * volume;
            const int row = q * (dim + 1) + d;
            for (int i = 0; i < nodes_per_cell; ++i)
            {
              shapes(row, i) = d < dim ? values.shape_grad(lexicographic[i], q)[d]
                                       : values.shape_value(lexicographic[i], q);
              weighted(row, 2 * i) = weight.real() * shapes(row, i);
              weighted(row, 2 * i + 1) = weight.imag() * shapes(row, i);
            }
          }
        }
        const Matrix parts = transposed_product(shapes, weighted);
        Block matrix(nodes_per_cell, nodes_per_cell);
        std::copy(parts.begin(), parts.end(), matrix.real_row(0));
        return matrix;
      }

      void number_wave_nodes(const bool with_overlap)
      {
        dealii::DoFHandler<dim> dofs(grid.triangulation());
        dofs.distribute_dofs(element);
        const LocalRows<dim> local(dofs);
        layout = local.make_layout(grid.group());
        for (int c = 0; c < count(grid.cells()); ++c)
          local.append(cell(c, dofs), lexicographic, cell_rows);
        for (const DofCell &ghost : dofs.active_cell_iterators())
          if (with_overlap && ghost->is_ghost())
          {
            ghost_cells.emplace_back(&grid.triangulation(), ghost->level(), ghost->index());
            local.append(ghost, lexicographic, ghost_rows);
          }
        std::vector<int> all_rows = cell_rows;
        all_rows.insert(all_rows.end(), ghost_rows.begin(), ghost_rows.end());
        pattern = pattern_of_cells(*layout, all_rows, nodes_per_cell);
      }

      void describe_cloak()
      {
        dealii::FEValues<dim> values(*mapping, nothing, quadrature,
                                     dealii::update_JxW_values | dealii::update_quadrature_points);
        std::vector<int> cloak_row_of(layout->rows(), -1);
        std::vector<double> all_weights;
        std::vector<double> measures;
        for (int c = 0; c < n_cells(); ++c)
        {
          if (grid.cells()[c].region != Region::cloak)
            continue;
          values.reinit(cell(c));
          Point moment;
          double measure = 0;
          for (const unsigned int q : values.quadrature_point_indices())
          {
            points.push_back(plain(values.quadrature_point(q)));
            all_weights.push_back(values.JxW(q));
            moment = moment + values.JxW(q) * points.back();
            measure += values.JxW(q);
          }
          design_basis.rows.push_back(count(cloak_cells));
          cloak_cells.push_back(c);
          cell_centres.push_back((1 / measure) * moment);
          measures.push_back(measure);
          for (int i = 0; i < nodes_per_cell; ++i)
          {
            int &cloak_row = cloak_row_of[rows_of(c)[i]];
            if (cloak_row < 0)
            {
              cloak_row = count(cloak_rows);
              cloak_rows.push_back(rows_of(c)[i]);
            }
            wave_basis.rows.push_back(cloak_row);
          }
        }
        weights = as_vector(all_weights);
        cell_measures = as_vector(measures);
        first_cloak_cell = grid.group().offset(n_cloak_cells());
        wave_basis.values = shape_table(nodes_1d, quadrature);
        wave_basis.n_rows = count(cloak_rows);
        design_basis.values = shape_table({0.5}, quadrature);
        design_basis.n_rows = n_cloak_cells();
      }

      void describe_obstacle()
      {
        dealii::FEFaceValues<dim> values(*mapping, element, dealii::QGauss<dim - 1>(degree + 2),
                                         face_flags());
        on_obstacle.resize(layout->rows());
        for (int c = 0; c < n_cells(); ++c)
          for (const unsigned int face : cell(c)->face_indices())
          {
            if (!cell(c)->at_boundary(face) ||
                domain.is_outer_boundary(plain(cell(c)->face(face)->center())))
              continue;
            values.reinit(cell(c), face);
            const Matrix shapes = face_shapes(values);
            for (int q = 0; q < shapes.rows(); ++q)
              obstacle_points.push_back({plain(values.quadrature_point(q)),
                                         plain(values.normal_vector(q)),
                                         values.JxW(q),
                                         c,
                                         {shapes.row(q), shapes.row(q + 1)}});
            for (int i = 0; i < nodes_per_cell; ++i)
              if (element.unit_support_point(lexicographic[i])[face / 2] == face % 2)
                on_obstacle[rows_of(c)[i]] = true;
          }
      }

      void number_noise_nodes()
      {
        dealii::DoFHandler<dim> dofs(grid.triangulation());
        for (int c = 0; c < n_cells(); ++c)
          cell(c, dofs)->set_active_fe_index(grid.cells()[c].region == Region::cloak ? 0 : 1);
        dofs.distribute_dofs(dealii::hp::FECollection<dim>(linear, nothing));
        const LocalRows<dim> local(dofs);
        noise.layout = local.make_layout(grid.group());

        const dealii::QGauss<dim> own_rule(2);
        const auto quadratic_mapping = grid.make_mapping(1);
        dealii::FEValues<dim> values(*quadratic_mapping, nothing, own_rule,
                                     dealii::update_JxW_values);
        const std::vector<unsigned int> corners =
          dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(1);
        std::vector<double> own_weights;
        for (const int c : cloak_cells)
        {
          local.append(cell(c, dofs), corners, noise.basis.rows);
          values.reinit(cell(c));
          own_weights.insert(own_weights.end(), values.get_JxW_values().begin(),
                             values.get_JxW_values().end());
          noise.shortest_edge = std::min(noise.shortest_edge, cell(c)->minimum_vertex_distance());
        }
        noise.shortest_edge = grid.group().min(noise.shortest_edge);
        noise.own_weights = as_vector(own_weights);
        noise.basis.n_rows = noise.layout->rows();
        noise.own_basis = noise.basis;
        noise.basis.values = shape_table({0, 1}, quadrature);
        noise.own_basis.values = shape_table({0, 1}, own_rule);
        noise.pattern = pattern_of_cells(*noise.layout, noise.basis.rows, count(corners));
      }

      const Grid<dim> &grid;
      std::unique_ptr<dealii::Mapping<dim>> mapping;
      dealii::FE_Q<dim> element;
      dealii::FE_Q<dim> linear{1};
      dealii::FE_Nothing<dim> nothing;
      dealii::QGauss<dim> quadrature;
      std::vector<unsigned int> lexicographic;
      std::vector<Cell> ghost_cells;
      std::vector<int> ghost_rows;
    };
  } // namespace

  template <int dim>
  std::unique_ptr<Discretization> discretize(const Grid<dim> &grid, const int degree,
                                             const bool with_overlap)
  {
    return std::make_unique<FiniteElements<dim>>(grid, degree, with_overlap);
  }

  template std::unique_ptr<Discretization> discretize(const Grid<2> &, int, bool);
  template std::unique_ptr<Discretization> discretize(const Grid<3> &, int, bool);
} // namespace cloak
