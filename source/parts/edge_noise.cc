// A motion of the mesh is pulled back to a material, as in WaveSystem::set_deformation(). Its
// derivatives then have the form of those in IncrementalProblem, with five numbers at each point in
// place of one: the strain x, which is the displacement's gradient D by rows and the stretch e of
// the circle about an axis.
#include <cloak/base/profile.h>
#include <cloak/parts/edge_noise.h>

namespace cloak
{
  namespace
  {
    constexpr int n_strains = MeshMotion::n_entries;
    using Strain = Eigen::Matrix<double, n_strains, 1>;
    using StrainMatrix = Eigen::Matrix<double, n_strains, n_strains>;

    /// The pulled-back coefficients are b, the factor of n²/r², and a₁₁, a₁₂ and a₂₂. These are
    /// their terms of first and of second order in the strain.
    std::array<Strain, 2> coefficient_terms(const Strain &x)
    {
      Eigen::Matrix2d d;
      d << x[0], x[1], x[2], x[3];
      const double e = x[4];
      const double trace = x[0] + x[3];
      const double determinant = x[0] * x[3] - x[1] * x[2];
      const Eigen::Matrix2d identity = Eigen::Matrix2d::Identity();
      const Eigen::Matrix2d symmetric = d + d.transpose();
      const Eigen::Matrix2d square = d * d;
      const Eigen::Matrix2d first = (trace + e) * identity - symmetric;
      const Eigen::Matrix2d second = (determinant + trace * e) * identity -
                                     (trace + e) * symmetric + square + square.transpose() +
                                     d * d.transpose();
      std::array<Strain, 2> terms;
      terms[0] << trace + e, trace - e, first(0, 0), first(0, 1), first(1, 1);
      terms[1] << determinant + trace * e, determinant - trace * e + e * e, second(0, 0),
        second(0, 1), second(1, 1);
      return terms;
    }

    /// The first derivatives of the coefficients in the strain, and the second ones of each.
    struct CoefficientDerivatives
    {
      CoefficientDerivatives()
      {
        const auto quadratic = [](const Strain &x) { return coefficient_terms(x)[1]; };
        for (int i = 0; i < n_strains; ++i)
        {
          first.col(i) = coefficient_terms(Strain::Unit(i))[0];
          for (int j = 0; j < n_strains; ++j)
          {
            const Strain mixed = quadratic(Strain::Unit(i) + Strain::Unit(j)) -
                                 quadratic(Strain::Unit(i)) - quadratic(Strain::Unit(j));
            for (int c = 0; c < n_strains; ++c)
              second[c](i, j) = mixed[c];
          }
        }
      }

      StrainMatrix first;
      std::array<StrainMatrix, n_strains> second;
    };

    /// One harmonic's part of the derivatives, as densities that are dual to the strains.
    class HarmonicShapeDerivatives
    {
    public:
      HarmonicShapeDerivatives(Harmonic &harmonic, const int source)
        : system(harmonic.system), space(system.discretization),
          square(system.damped_wavenumber * system.damped_wavenumber),
          of_source(SourceOfColumn::only(source)),
          total(harmonic.solution().total.slice(source, 1)),
          adjoint(
            at_points_of(system.solve(harmonic.solution().observed.adjoint_load.slice(source, 1))))
      {
      }

      void add_gradient(Matrix &densities) const
      {
        for (int point = 0; point < count(space.points()); ++point)
          densities.block<n_strains, 1>(n_strains * point, 0) +=
            coefficients.first.transpose() * products(point, adjoint, 0, total, 0);
      }

      void add_hessian(const Matrix &strains, Matrix &densities) const
      {
        const MultiVector forward = system.solve(load(strains, total));
        const MultiVector p_e =
          at_points_of(system.solve(system.observe(forward, of_source) + load(strains, adjoint)));
        const MultiVector u_e = at_points_of(forward);
        for (int point = 0; point < count(space.points()); ++point)
        {
          const Strain of_pair = products(point, adjoint, 0, total, 0);
          StrainMatrix local = StrainMatrix::Zero();
          for (int c = 0; c < n_strains; ++c)
            local += of_pair[c] * coefficients.second[c];
          for (int j = 0; j < strains.columns(); ++j)
            densities.block<n_strains, 1>(n_strains * point, j) +=
              coefficients.first.transpose() *
                (products(point, p_e, j, total, 0) + products(point, adjoint, 0, u_e, j)) +
              local * strains.block<n_strains, 1>(n_strains * point, j);
        }
      }

    private:
      MultiVector at_points_of(const MultiVector &fields) const
      {
        return space.wave_basis().at_points(system.on_cloak(fields));
      }

      /// Returns 2 Re of each coefficient's factor in ⟦f,g⟧, for column i of f and column j of g.
      Strain products(const int point, const MultiVector &f, const int i, const MultiVector &g,
                      const int j) const
      {
        const auto term = [&](const int of_f, const int of_g)
        { return 2 * times(f(3 * point + of_f, i), g(3 * point + of_g, j)).real(); };
        Strain result;
        result << 2 * times(square, times(f(3 * point, i), g(3 * point, j))).real(),
          -system.azimuthal_factor(point) * term(0, 0), -term(1, 1), -term(1, 2) - term(2, 1),
          -term(2, 2);
        return result;
      }

      /// Returns the derivative of ∫⟦f,·⟧ along each column of the strains.
      MultiVector load(const Matrix &strains, const MultiVector &f) const
      {
        MultiVector point_values(f.rows(), strains.columns());
        for (int point = 0, row = 0; row < f.rows(); ++point, row += 3)
          for (int j = 0; j < strains.columns(); ++j)
          {
            const Strain c = coefficients.first * strains.block<n_strains, 1>(n_strains * point, j);
            point_values(row, j) =
              (square * c[0] - system.azimuthal_factor(point) * c[1]) * f(row, 0);
            point_values(row + 1, j) = -c[2] * f(row + 1, 0) - c[3] * f(row + 2, 0);
            point_values(row + 2, j) = -c[3] * f(row + 1, 0) - c[4] * f(row + 2, 0);
          }
        return system.from_cloak(space.wave_basis().integrate(point_values, space.weights()));
      }

      CoefficientDerivatives coefficients;
      WaveSystem &system;
      const Discretization &space;
      /// The square of the wavenumber.
      Complex square;
      SourceOfColumn of_source;
      MultiVector total;
      MultiVector adjoint;
    };

    class EdgeDerivatives : public NoiseDerivatives
    {
    public:
      EdgeDerivatives(const EdgeNoise &edge_noise, Frequency &frequency, const int source)
        : noise(edge_noise), harmonic_sharers(frequency.harmonic_sharers),
          n_rows(n_strains * count(frequency.system().discretization.points()))
      {
        for (Harmonic &harmonic : frequency.harmonics)
          if (harmonic.is_part_of(source))
            harmonics.emplace_back(harmonic, source);
        Matrix densities(n_rows, 1);
        for (const HarmonicShapeDerivatives &harmonic : harmonics)
          harmonic.add_gradient(densities);
        corner_gradient = harmonic_sharers.sum(noise.motion.corner_loads(densities));
      }

      Matrix gradient() const override { return -noise.loads(corner_gradient); }

      Matrix apply_hessian(const Matrix &directions) const override
      {
        const PhaseTimer timer(Phase::kernels);
        // A multivector at all points is large, so it gets only a few columns.
        constexpr int columns_at_once = 8;
        const Matrix shifts = noise.shifts(directions);
        Matrix at_corners(shifts.rows(), shifts.columns());
        // The harmonics take turns at one factorization, so each does all its columns at once.
        for (const HarmonicShapeDerivatives &harmonic : harmonics)
          for (const Range &part : Range{0, shifts.columns()}.pieces(columns_at_once))
          {
            Matrix densities(n_rows, part.size);
            harmonic.add_hessian(noise.motion.strains(shifts.slice(part.first, part.size)),
                                 densities);
            at_corners.middleCols(part.first, part.size) += noise.motion.corner_loads(densities);
          }
        Matrix loads = noise.loads(harmonic_sharers.sum(std::move(at_corners)));
        noise.add_arcs(corner_gradient, directions, loads);
        return loads;
      }

    private:
      const EdgeNoise &noise;
      const Communicator &harmonic_sharers;
      int n_rows;
      std::deque<HarmonicShapeDerivatives> harmonics;
      Matrix corner_gradient;
    };
  } // namespace

  Matrix EdgeNoise::edge_shifts(const Matrix &fields) const
  {
    return layout.corner_shifts(corners.of_noise(fields.topRows(fields.rows() - rigid.n_rows())));
  }

  Matrix EdgeNoise::shifts(const Matrix &fields) const
  {
    Matrix sum = edge_shifts(fields);
    rigid.add_shifts(fields, sum);
    return sum;
  }

  Matrix EdgeNoise::exact_shifts(const Matrix &fields) const
  {
    Matrix all = edge_shifts(fields);
    for (int j = 0; j < all.columns(); ++j)
    {
      Vector one = column(all, j);
      rigid.move_exactly(column(fields, j), one);
      all.col(j) = view(one);
    }
    return all;
  }

  Matrix EdgeNoise::loads(const Matrix &at_corners) const
  {
    const std::vector<Point> of_corners = layout.corner_motion();
    Matrix inward(count(of_corners), at_corners.columns());
    for (int row = 0; row < at_corners.rows(); ++row)
      inward.row(row / 2) += of_corners[row / 2][row % 2] * at_corners.row(row);
    const Matrix on_nodes = corners.noise_loads(inward);
    Matrix all(on_nodes.rows() + rigid.n_rows(), on_nodes.columns());
    all.topRows(on_nodes.rows()) = on_nodes;
    if (is_first_rank)
      rigid.add_loads(at_corners, all);
    return all;
  }

  std::unique_ptr<NoiseDerivatives> EdgeNoise::derivatives(Frequency &frequency,
                                                           const int source) const
  {
    return std::make_unique<EdgeDerivatives>(*this, frequency, source);
  }
} // namespace cloak
