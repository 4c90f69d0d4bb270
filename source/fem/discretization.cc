#include "spaces.h"

#include <cloak/base/dense_algebra.h>
#include <cloak/base/gauss_rule.h>
#include <cloak/fem/cell_operator.h>
#include <cloak/fem/pml.h>
#include <cloak/geometry/spatial_index.h>

namespace cloak
{
  namespace
  {
    /// The sum over the points of weight × shape function × shape function.
    Matrix mass_matrix(const Matrix &shapes, const std::vector<double> &weights)
    {
      return transposed_product(shapes, Matrix(view(as_vector(weights)).asDiagonal() * shapes));
    }

    /// Assembles the operators on the spaces.
    template <int dim>
    class FiniteElements : public Spaces<dim>
    {
      using Base = Spaces<dim>;
      using Base::cell, Base::element, Base::face_flags, Base::face_shapes, Base::grid,
        Base::lexicographic, Base::linear, Base::mapping, Base::nothing, Base::quadrature,
        Base::n_subcells, Base::corner_node, Base::has_finer_cut_cells;
      using typename Base::Cell;

    public:
      using Base::Base, Base::cloak_cells, Base::degree, Base::domain, Base::layout, Base::n_cells,
        Base::n_cloak_cells, Base::nodes_1d, Base::nodes_per_cell, Base::noise, Base::pattern,
        Base::rows_of, Base::subdivisions;

      void visit_helmholtz(const double wavenumber, const MediumSettings &medium,
                           const HarmonicPart term, const std::function<bool(int cell)> &is_wanted,
                           const CellMatrixVisitor &visit) const override
      {
        const PhaseTimer timer(Phase::assembly);
        dealii::FEValues<dim> values(*mapping, element, quadrature, operator_flags());
        for (int c = 0; c < n_cells(); ++c)
          if (is_wanted(c))
          {
            values.reinit(cell(c));
            visit(c, helmholtz_matrix(values, wavenumber, medium, term));
          }
      }

      std::shared_ptr<const UnassembledMatrix> host_operator(const double wavenumber,
                                                             const MediumSettings &medium,
                                                             const HarmonicPart term) const override
      {
        const PhaseTimer timer(Phase::assembly);
        dealii::FEValues<dim> values(*mapping, nothing, quadrature,
                                     dealii::update_inverse_jacobians | dealii::update_JxW_values |
                                       dealii::update_quadrature_points);
        std::vector<int> cells;
        for (int c = 0; c < n_cells(); ++c)
          if (!this->is_in_other_fluid(c))
            cells.push_back(c);
        // Only the batches of the PML are then complex.
        std::stable_partition(cells.begin(), cells.end(),
                              [&](const int c) { return !this->is_in_pml(c); });
        std::vector<double> points_1d;
        for (const auto &[x, weight] :
             gauss_rule(static_cast<int>(std::lround(std::pow(count(quadrature), 1. / dim)))))
          points_1d.push_back(x);
        const auto form = std::make_shared<CellOperator>(this->nodes(), cells, points_1d,
                                                         term == HarmonicPart::plain);
        for (int index = 0; index < count(cells); ++index)
        {
          values.reinit(cell(cells[index]));
          for (int q = 0; q < count(quadrature); ++q)
          {
            const PointForm at = form_at(values, q, wavenumber, medium, term);
            Eigen::Matrix3cd g = Eigen::Matrix3cd::Zero();
            for (int d = 0; d < dim; ++d)
            {
              Point on_unit_cell;
              for (int e = 0; e < dim; ++e)
                on_unit_cell[e] = dot(plain(values.inverse_jacobian(q)[e]), at.axes[d]);
              g += at.weights[d] * on_unit_cell.lazyProduct(on_unit_cell.transpose());
            }
            form->set_point(index, q, at.weights[dim], g);
          }
        }
        return form;
      }

      SparseMatrix
      assemble_observation(const std::function<double(const Point &)> &distance) const override
      {
        const PhaseTimer timer(Phase::assembly);
        // A cell that the region's edge cuts gets many points, each of which counts as far as it
        // lies inside. The large cells of a tight mesh in 3D cannot afford more.
        const int pieces = dim == 2              ? (has_finer_cut_cells ? 32 : 8)
                           : domain().is_tight() ? 12
                                                 : (has_finer_cut_cells ? 6 : 3);
        const dealii::QIterated<dim> fine_rule(dealii::QGauss<1>(2), pieces);
        const dealii::UpdateFlags flags =
          dealii::update_JxW_values | dealii::update_quadrature_points;
        dealii::FEValues<dim> whole(*mapping, nothing, quadrature, flags);
        std::optional<dealii::FEValues<dim>> cut;
        Matrix fine_shapes;
        const Matrix shapes = shape_table(nodes_1d(), quadrature);
        const auto may_be_observed = [&](const int c)
        {
          const Region region = grid.cells()[c].region;
          return region == Region::host || (region == Region::pml && !domain().is_tight());
        };
        // A tight mesh has few such cells, and in 3D a pattern of their own saves much memory. A
        // matrix-free space has no other that would do.
        std::vector<int> rows;
        const bool has_own_pattern = (dim == 3 && domain().is_tight()) || this->is_matrix_free();
        for (int c = 0; c < n_cells() && has_own_pattern; ++c)
          if (may_be_observed(c))
            rows.insert(rows.end(), rows_of(c), rows_of(c) + nodes_per_cell());
        SparseMatrix observation(
          has_own_pattern ? pattern_of_cells(*layout(), rows, nodes_per_cell()) : pattern(), false);
        for (int c = 0; c < n_cells(); ++c)
        {
          if (!may_be_observed(c))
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
            add_cell_matrix(*layout(), rows_of(c), mass_matrix(shapes, revolved(whole)),
                            observation);
            continue;
          }
          if (!cut)
          {
            cut.emplace(*mapping, nothing, fine_rule, flags);
            fine_shapes = shape_table(nodes_1d(), fine_rule);
          }
          cut->reinit(cell(c));
          const std::vector<double> weights = revolved(*cut);
          std::vector<int> points;
          std::vector<double> inside;
          for (int q = 0; q < count(weights); ++q)
            if (const double share =
                  0.5 - distance(plain(cut->quadrature_point(q))) / std::pow(cut->JxW(q), 1. / dim);
                share > 0)
            {
              points.push_back(q);
              inside.push_back(std::min(share, 1.) * weights[q]);
            }
          if (!points.empty())
            add_cell_matrix(*layout(), rows_of(c),
                            mass_matrix(fine_shapes.select_rows(points), inside), observation);
        }
        return observation;
      }

      SparseMatrix assemble_elliptic(
        const std::function<EllipticCoefficients(int cloak_cell, const Point &)> &coefficients,
        const double robin_factor) const override
      {
        const PhaseTimer timer(Phase::assembly);
        const auto quadratic_mapping = grid.make_mapping(1);
        dealii::FEValues<dim> values(*quadratic_mapping, *linear,
                                     subcell_rule<dim>(2, subdivisions()), operator_flags());
        dealii::FEFaceValues<dim> face_values(
          *quadratic_mapping, *linear,
          dealii::QIterated<dim - 1>(dealii::QGauss<1>(2), subdivisions()), face_flags());
        const std::vector<unsigned int> nodes =
          dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(subdivisions());
        SparseMatrix matrix(noise().pattern, false);
        constexpr int n = 1 << dim;
        for (int c = 0; c < n_cloak_cells(); ++c)
        {
          const Cell here = cell(cloak_cells()[c]);
          const int subcell = c % n_subcells();
          if (subcell == 0)
            values.reinit(here);
          std::array<unsigned int, n> shape{};
          for (int i = 0; i < n; ++i)
            shape[i] = nodes[corner_node(subcell, i)];
          Matrix local(n, n);
          for (int q = subcell * n; q < (subcell + 1) * n; ++q)
          {
            const EllipticCoefficients at = coefficients(c, plain(values.quadrature_point(q)));
            for (int i = 0; i < n; ++i)
              for (int j = 0; j < n; ++j)
                local(i, j) +=
                  values.JxW(q) *
                  (dot(plain(values.shape_grad(shape[i], q)),
                       at.gamma * plain(values.shape_grad(shape[j], q))) +
                   at.delta * values.shape_value(shape[i], q) * values.shape_value(shape[j], q));
          }
          for (const unsigned int face : here->face_indices())
          {
            if (robin_factor == 0 || (!here->at_boundary(face) &&
                                      here->neighbor(face)->material_id() == here->material_id()))
              continue;
            face_values.reinit(here, face);
            for (const unsigned int q : face_values.quadrature_point_indices())
            {
              Matrix at_point(1, n);
              for (int i = 0; i < n; ++i)
                at_point(0, i) = face_values.shape_value(shape[i], q);
              // The corners' functions add up to 1 only within their subcell.
              if (at_point.sum() < 1 - 1e-9)
                continue;
              const EllipticCoefficients at =
                coefficients(c, plain(face_values.quadrature_point(q)));
              const Point normal = plain(face_values.normal_vector(q));
              local += mass_matrix(
                at_point, {robin_factor * std::sqrt(at.delta * normal.dot(at.gamma * normal)) *
                           face_values.JxW(q)});
            }
          }
          add_cell_matrix(*noise().layout, noise().own_basis.cell_rows(c), local, matrix);
        }
        return matrix;
      }

      void visit_rim(const FaceVisitor &visit) const override
      {
        // The harmonics of the series oscillate faster than the field does.
        visit_faces(degree() + 4, visit,
                    [&](const int c, const unsigned int face)
                    { return !this->is_in_pml(c) && region_across(c, face) == Region::pml; });
      }

      void visit_inner_boundary(const FaceVisitor &visit) const override
      {
        const auto is_open = [](const Region region)
        { return region == Region::host || region == Region::pml; };
        visit_faces(degree() + 2, visit,
                    [&](const int c, const unsigned int face)
                    {
                      if (!is_open(grid.cells()[c].region))
                        return false;
                      if (const std::optional<Region> other = region_across(c, face))
                        return !is_open(*other);
                      const int id = this->boundary_of(c, face);
                      return id != outer_boundary && id != ground_boundary;
                    });
      }

      std::vector<LocatedPoint> locate(const std::vector<Point> &positions) const override
      {
        // A point on a curved wall may lie this far outside the unit cell.
        constexpr double slack = 0.01;
        const Box unit{Point(), Point(1, 1, 1)};
        const SpatialIndex index(positions);
        std::vector<LocatedPoint> hits;
        for (int c = 0; c < n_cells(); ++c)
        {
          Box box;
          for (const unsigned int v : cell(c)->vertex_indices())
            box.include(plain(cell(c)->vertex(v)));
          // deal.II's function for many points at once fails on some curved cells.
          for (const int point :
               index.overlapping(box.grown(0.3 * grid.cells()[c].longest_edge, dim)))
            if (const std::optional<Point> reference = in_unit_cell(c, positions[point]);
                reference && unit.excess(*reference, dim) < slack)
              hits.push_back({point, c, *reference});
        }
        return hits;
      }

    private:
      std::optional<Point> in_unit_cell(const int c, const Point &position) const
      {
        dealii::Point<dim> x;
        std::copy_n(position.data(), dim, &x[0]);
        try
        {
          const Point reference = plain(mapping->transform_real_to_unit_cell(cell(c), x));
          return reference.allFinite() ? std::optional(reference) : std::nullopt;
        }
        catch (const typename dealii::Mapping<dim>::ExcTransformationFailed &)
        {
          return {};
        }
      }

      std::optional<Region> region_across(const int c, const unsigned int face) const
      {
        if (cell(c)->at_boundary(face))
          return {};
        return static_cast<Region>(cell(c)->neighbor(face)->material_id());
      }

      void visit_faces(const int n_points, const FaceVisitor &visit,
                       const std::function<bool(int cell, unsigned int face)> &is_wanted) const
      {
        dealii::FEFaceValues<dim> values(*mapping, element, dealii::QGauss<dim - 1>(n_points),
                                         face_flags());
        for (int c = 0; c < n_cells(); ++c)
          for (const unsigned int face : cell(c)->face_indices())
            if (is_wanted(c, face))
            {
              values.reinit(cell(c), face);
              FaceRule rule{c,
                            static_cast<int>(face),
                            cell(c)->face(face)->diameter(),
                            {},
                            {},
                            revolved(values),
                            face_shapes(values)};
              for (const unsigned int q : values.quadrature_point_indices())
              {
                rule.points.push_back(plain(values.quadrature_point(q)));
                rule.normals.push_back(plain(values.normal_vector(q)));
              }
              visit(rule);
            }
      }

      static dealii::UpdateFlags operator_flags()
      {
        return dealii::update_values | dealii::update_gradients | dealii::update_JxW_values |
               dealii::update_quadrature_points;
      }
      std::vector<double> revolved(const dealii::FEValuesBase<dim> &values) const
      {
        std::vector<double> products = values.get_JxW_values();
        for (int q = 0; q < count(products); ++q)
          products[q] *= domain().symmetry().weight(plain(values.quadrature_point(q)));
        return products;
      }

      /// The weights of the derivatives along the PML's axes at a quadrature point, and then that
      /// of the value.
      struct PointForm
      {
        std::array<Point, 3> axes;
        std::array<Complex, dim + 1> weights = {};
      };

      /// The weak form is ∫ S (a Σ ∂u ∂v / s² - k² b u v). The term around an axis is ∫ S a u v /
      /// (r s)².
      PointForm form_at(const dealii::FEValues<dim> &values, const int q, const double wavenumber,
                        const MediumSettings &medium, const HarmonicPart term) const
      {
        const int other = fluid_of(static_cast<Region>(values.get_cell()->material_id()));
        const Fluid fluid = other < 0 ? Fluid() : medium.other_fluids.at(other);
        const Point x = plain(values.quadrature_point(q));
        const auto [axes, stretch] = pml_stretching(domain(), x, wavenumber, medium.pml_reflection);
        Complex volume = values.JxW(q) * domain().symmetry().weight(x);
        for (int d = 0; d < domain().space_dimension(); ++d)
          volume *= stretch[d];
        const auto stiffness = [&](const Complex &length)
        { return fluid.a() * volume / (length * length); };
        const Complex k = medium.damped(wavenumber);
        PointForm form{axes};
        for (int d = 0; d < dim && term == HarmonicPart::plain; ++d)
          form.weights[d] = stiffness(stretch[d]);
        form.weights[dim] =
          term == HarmonicPart::plain ? -k * k * fluid.b() * volume : stiffness(x[1] * stretch[2]);
        return form;
      }

      /// Computes a cell's matrix as one product of tables, whose rows are a value or a derivative
      /// at a point.
      MultiVector helmholtz_matrix(const dealii::FEValues<dim> &values, const double wavenumber,
                                   const MediumSettings &medium, const HarmonicPart term) const
      {
        const int first = term == HarmonicPart::plain ? 0 : dim;
        Matrix shapes((dim + 1 - first) * count(quadrature), nodes_per_cell());
        ComplexVector weights(shapes.rows());
        for (int q = 0, row = 0; q < count(quadrature); ++q)
        {
          const PointForm at = form_at(values, q, wavenumber, medium, term);
          for (int d = first; d <= dim; ++d, ++row)
          {
            weights[row] = at.weights[d];
            for (int i = 0; i < nodes_per_cell(); ++i)
              shapes(row, i) = d < dim
                                 ? dot(plain(values.shape_grad(lexicographic[i], q)), at.axes[d])
                                 : values.shape_value(lexicographic[i], q);
          }
        }
        const Eigen::Map<const Eigen::VectorXcd> factors(weights.data(), shapes.rows());
        MultiVector matrix(nodes_per_cell(), nodes_per_cell());
        matrix.real() = transposed_product(shapes, Matrix(factors.real().asDiagonal() * shapes));
        if (!factors.imag().isZero(0))
          matrix.imag() = transposed_product(shapes, Matrix(factors.imag().asDiagonal() * shapes));
        return matrix;
      }
    };
  } // namespace

  std::vector<int> Discretization::nodes_on_face(const int face) const
  {
    const int n = count(nodes_1d());
    const int stride = std::array{1, n, n * n}[face / 2];
    std::vector<int> nodes;
    for (int i = 0; i < nodes_per_cell(); ++i)
      if (i / stride % n == face % 2 * degree())
        nodes.push_back(i);
    return nodes;
  }

  template <int dim>
  std::unique_ptr<Discretization> discretize(const Grid<dim> &grid, const int degree,
                                             const SpaceOptions &options)
  {
    return std::make_unique<FiniteElements<dim>>(grid, degree, options);
  }

  template std::unique_ptr<Discretization> discretize(const Grid<2> &, int, const SpaceOptions &);
  template std::unique_ptr<Discretization> discretize(const Grid<3> &, int, const SpaceOptions &);
} // namespace cloak
