#include <cloak/base/dense_algebra.h>
#include <cloak/fem/cell_assembly.h>
#include <cloak/wave/forward_problem.h>
#include <set>

namespace cloak
{
  namespace
  {
    /// A wall with the condition a ∂ₙw = βw + γΔₜw. It adds -b(u, v) to the operator, where b(u, v)
    /// = ∮ βuv - γ ∇ₜu·∇ₜv. The load and Green's formula both come from b(w, g) - ∮ w ∂ₙg: for the
    /// first, w is a shape function and g the incident wave; for the second, w is the total field
    /// and g a receiver's wave.
    class WallTerm : public OperatorTerm
    {
    public:
      WallTerm(const Discretization &discretization, const int boundary_id,
               const WallCoefficients &of_wall, const bool only_in_host)
        : space(discretization), wall(of_wall),
          rows_per_point(wall.gamma == 0. ? 1 : space.dimension())
      {
        for (const WallPoint &point : space.wall_points())
          if (point.boundary_id == boundary_id &&
              !(only_in_host && space.is_in_other_fluid(point.cell)))
            points.push_back(&point);
        Assert(points.empty() || count(points[0]->tangents) >= rows_per_point - 1,
               dealii::ExcMessage("A wall with γ must say that it uses gradients."));
      }

      void add_matrix(const HarmonicPart part, SparseMatrix &matrix) const override
      {
        for (const WallPoint *point : points)
          for (int r = 0; r < rows_per_point; ++r)
          {
            const Complex factor = part == HarmonicPart::plain ? coefficient(*point, r, 0)
                                   : r == 0 ? coefficient(*point, 0, 1) - wall.beta
                                            : 0;
            if (factor == 0.)
              continue;
            // The other shape functions vanish on the wall.
            const std::vector<int> nodes = space.nodes_on_face(point->face);
            Matrix values(count(nodes), 1);
            std::vector<int> rows(nodes.size());
            for (int i = 0; i < count(nodes); ++i)
            {
              values(i, 0) = shapes(*point, r)[nodes[i]];
              rows[i] = space.rows_of(point->cell)[nodes[i]];
            }
            add_cell_matrix(
              space.assembly_layout(), rows.data(),
              MultiVector(-factor * point->weight * product(values, Matrix(values.transpose()))),
              matrix);
          }
      }

      void add_load(const ForwardProblem &forward, MultiVector &load) const override
      {
        for (const WallPoint *point : points)
          for (int r = 0; r < rows_per_point; ++r)
            for (int j = 0; j < load.columns(); ++j)
            {
              const Complex flux =
                emitter(*point, r, forward.system.harmonic).heard_by(*forward.waves[j]);
              for (int i = 0; i < space.nodes_per_cell(); ++i)
                load(space.rows_of(point->cell)[i], j) +=
                  point->weight * shapes(*point, r)[i] * flux;
            }
      }

      void add_absorbed_power(const ForwardProblem &forward, const MultiVector &scattered,
                              const bool of_total_field, Vector &power) const override
      {
        for (const WallPoint *point : points)
          for (int r = 0; r < rows_per_point; ++r)
            if (const double loss = coefficient(*point, r, forward.system.harmonic).imag();
                loss != 0)
              power +=
                loss * point->weight *
                column(
                  field_at(*point, r, forward, scattered, of_total_field).cwiseAbs2().transpose());
      }

      void radiate(const ForwardProblem &forward, const ForwardSolution &solution,
                   const EmitterVisitor &visit) const override
      {
        for (const WallPoint *point : points)
          for (int r = 0; r < rows_per_point; ++r)
          {
            const MultiVector strengths =
              point->weight * field_at(*point, r, forward, solution.scattered, true);
            visit(emitter(*point, r, forward.system.harmonic), strengths.data());
          }
      }

    private:
      // At each point, row 0 is the value and the others are the derivatives along the tangents.

      static const double *shapes(const WallPoint &point, const int row)
      {
        return row == 0 ? point.shape_values.data() : point.shape_slopes.row_data(row - 1);
      }

      /// Returns a row's coefficient in b. A harmonic's derivative about the axis is a multiple of
      /// its value.
      Complex coefficient(const WallPoint &point, const int row, const int harmonic) const
      {
        if (row > 0)
          return -wall.gamma;
        return harmonic == 0 ? wall.beta
                             : wall.beta - wall.gamma * std::pow(harmonic / point.position[1], 2);
      }

      /// Returns what a row of w multiplies in b(w, g) - ∮ w ∂ₙg.
      Emitter emitter(const WallPoint &point, const int row, const int harmonic) const
      {
        if (row > 0)
          return {point.position, 0, coefficient(point, row, harmonic), point.tangents[row - 1]};
        return {point.position, coefficient(point, row, harmonic), -1, point.normal};
      }

      MultiVector field_at(const WallPoint &point, const int row, const ForwardProblem &forward,
                           const MultiVector &scattered, const bool with_incident) const
      {
        MultiVector values(1, scattered.columns());
        for (int i = 0; i < space.nodes_per_cell(); ++i)
          values += shapes(point, row)[i] *
                    scattered.row(forward.system.kept_row(space.rows_of(point.cell)[i]));
        for (int j = 0; j < values.columns() && with_incident; ++j)
          values(0, j) += row == 0
                            ? forward.waves[j]->value(point.position)
                            : forward.waves[j]->derivative(point.position, point.tangents[row - 1]);
        return values;
      }

      const Discretization &space;
      WallCoefficients wall;
      int rows_per_point;
      std::vector<const WallPoint *> points;
    };

    /// All walls on which the total field is zero.
    class ConstraintTerm : public OperatorTerm
    {
    public:
      ConstraintTerm(const Discretization &discretization, std::set<int> boundary_ids)
        : space(discretization), ids(std::move(boundary_ids))
      {
      }

      void constrain(std::vector<bool> &is_fixed) const override
      {
        for (const auto &[row, id] : space.wall_rows())
          is_fixed[row] = is_fixed[row] || ids.count(id) > 0;
      }

      /// The incident wave's flux is exact, and the scattered wave's is most accurate as the nodes'
      /// loads.
      void radiate(const ForwardProblem &forward, const ForwardSolution &solution,
                   const EmitterVisitor &visit) const override
      {
        ComplexVector strengths(forward.waves.size());
        for (const WallPoint &point : space.wall_points())
          if (ids.count(point.boundary_id) > 0)
          {
            for (int j = 0; j < count(strengths); ++j)
              strengths[j] =
                point.weight * forward.waves[j]->derivative(point.position, point.normal);
            visit({point.position, 1}, strengths.data());
          }
        radiate_from_nodes(space, forward.reactions(solution), visit);
      }

    private:
      const Discretization &space;
      std::set<int> ids;
    };
  } // namespace

  void add_wall_terms(const Discretization &space, const Physics &physics, const double wavenumber,
                      OperatorTerms &terms)
  {
    std::set<int> constrained;
    for (const auto &[id, wall] : physics.walls)
      if (wall->is_constraint())
        constrained.insert(id);
      else
        terms.push_back(std::make_shared<WallTerm>(
          space, id, physics.wall_coefficients(id, wavenumber), wall->needs_host()));
    if (!constrained.empty())
      terms.push_back(std::make_shared<ConstraintTerm>(space, std::move(constrained)));
  }
} // namespace cloak
