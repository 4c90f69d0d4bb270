#include <cloak/base/dense_algebra.h>
#include <cloak/base/gauss_rule.h>
#include <cloak/base/profile.h>
#include <cloak/wave/far_field.h>
#include <cloak/wave/harmonics.h>
#include <cloak/wave/outgoing_waves.h>
#include <cloak/wave/plane_receivers.h>

namespace cloak
{
  namespace
  {
    /// Visits the emitters of Green's formula that are not silent. By reciprocity a receiver hears
    /// from each place what its own wave g is there:
    ///   ∫⟦w,g⟧₀ over the cloak + ∮(g a∂ₙw - w ∂ₙg) over the walls and the borders of other fluids.
    void radiate(const ForwardProblem &forward, const ForwardSolution &solution,
                 const EmitterVisitor &visit)
    {
      const PhaseTimer timer(Phase::kernels);
      WaveSystem &system = forward.system;
      const Discretization &space = system.discretization;
      const int n = count(forward.waves);
      const EmitterVisitor add = [&](const Emitter &emitter, const Complex *strengths)
      {
        if (std::count(strengths, strengths + n, 0.) < n)
          visit(emitter, strengths);
      };
      const int per_point = space.wave_basis().rows_per_point();
      const ComplexVector &contrast = system.coefficient_derivative(0);
      ComplexVector strengths(n);
      for (int row = 0; row < count(contrast); ++row)
      {
        for (int j = 0; j < n; ++j)
          strengths[j] =
            space.weights()[row / per_point] * times(contrast[row], solution.total(row, j));
        const Point &x = space.points()[row / per_point];
        add(row % per_point == 0 ? Emitter{x, 1}
                                 : Emitter{x, 0, 1, Point::Unit(row % per_point - 1)},
            strengths.data());
      }
      for (const auto &term : system.terms)
        term->radiate(forward, solution, add);
    }

    /// Returns what each receiver hears of each source's scattered wave. If they are paired, each
    /// source has its own receiver, and the others' entries stay 0.
    MultiVector received(const ForwardProblem &forward, const ForwardSolution &solution,
                         const IncidentWaves &receivers, const bool are_paired = false)
    {
      const int n = count(forward.waves);
      MultiVector amplitudes(count(receivers), n);
      radiate(forward, solution,
              [&](const Emitter &emitter, const Complex *strengths)
              {
                for (int i = 0; i < count(receivers); ++i)
                {
                  const Complex factor = emitter.heard_by(*receivers[i]);
                  for (int j = are_paired ? i : 0; j < (are_paired ? i + 1 : n); ++j)
                    amplitudes(i, j) += times(factor, strengths[j]);
                }
              });
      return forward.system.discretization.group().sum(std::move(amplitudes));
    }

    /// The nodes of the observed box that are nearest to its corners, and the fields there.
    std::pair<std::vector<Point>, MultiVector> corner_values(const Discretization &space,
                                                             const MultiVector &fields)
    {
      const std::vector<Point> positions = space.node_positions();
      const Box &box = space.domain().observed;
      const int dimension = space.dimension();
      std::vector<Point> places(1 << dimension);
      MultiVector values(count(places), fields.columns());
      for (int v = 0; v < count(places); ++v)
      {
        Point corner;
        for (int d = 0; d < dimension; ++d)
          corner[d] = ((v >> d & 1) != 0 ? box.upper : box.lower)[d];
        int nearest = -1;
        double distance = HUGE_VAL;
        for (const int row : space.cell_rows())
          if (space.domain().beyond(box, positions[row]) <= 0 &&
              norm(positions[row] - corner) < distance)
          {
            nearest = row;
            distance = norm(positions[row] - corner);
          }
        const bool is_nearest = distance == space.group().min(distance);
        const bool is_ours =
          space.group().max(is_nearest ? space.group().rank() : -1) == space.group().rank();
        for (int d = 0; d < dimension; ++d)
          places[v][d] = space.group().sum(is_ours ? positions[nearest][d] : 0);
        if (is_ours)
          values.row(v) = fields.row(nearest);
      }
      return {places, space.group().sum(values)};
    }

    /// Applies Green's formula for the far field in each direction, without the factor cos nθ.
    MultiVector heard_far_away(const ForwardProblem &forward, const ForwardSolution &solution,
                               const std::vector<Point> &directions, const bool are_paired = false)
    {
      const Domain &domain = forward.system.discretization.domain();
      const Complex k = forward.system.damped_wavenumber;
      if (domain.dimension == 3 && !are_paired)
      {
        std::vector<Point> wave_vectors = directions;
        for (Point &vector : wave_vectors)
          vector *= -k.real();
        PlaneReceivers receivers(wave_vectors, count(forward.waves));
        radiate(forward, solution,
                [&](const Emitter &emitter, const Complex *strengths)
                { receivers.add(emitter, strengths); });
        return forward.system.discretization.group().sum(receivers.amplitudes()) / (4 * pi);
      }
      return far_field_factor(k, domain) *
             received(forward, solution,
                      far_harmonics(directions, k, domain, forward.system.harmonic), are_paired);
    }

    /// The middle of all that scatters, with its image, and k times its radius. The far field has
    /// few harmonics of a higher order than that.
    std::pair<Point, double> scatterer_size(const WaveSystem &system)
    {
      const Discretization &space = system.discretization;
      const Point centre = space.domain().with_image(space.cloak_box()).centre();
      double radius = 0;
      for (const Point &point : space.points())
        radius = std::max(radius, norm(point - centre));
      for (const WallPoint &point : space.wall_points())
        radius = std::max(radius, norm(point.position - centre));
      if (!system.physics.exterior.other_fluids.empty())
      {
        const std::vector<Point> nodes = space.node_positions();
        for (int k = 0; k < count(space.cell_rows()); ++k)
          if (space.is_in_other_fluid(k / space.nodes_per_cell()))
            radius = std::max(radius, norm(nodes[space.cell_rows()[k]] - centre));
      }
      return {centre, system.wavenumber * space.group().max(radius)};
    }

    /// In 2D, a few directions give all others to rounding, by trigonometric interpolation.
    MultiVector interpolated_far_field(const ForwardProblem &forward,
                                       const ForwardSolution &solution,
                                       const std::vector<Point> &directions)
    {
      const auto [centre, size] = scatterer_size(forward.system);
      const int n = 2 * static_cast<int>(size + 10 * std::cbrt(size)) + 9;
      if (n >= count(directions))
        return heard_far_away(forward, solution, directions);
      std::vector<Point> known(n);
      for (int j = 0; j < n; ++j)
        known[j] = direction_at(360. * j / n);
      MultiVector weights(count(directions), n);
      for (int i = 0; i < weights.rows(); ++i)
        for (int j = 0; j < n; ++j)
        {
          const double half =
            std::atan2(cross(known[j], directions[i])[2], dot(known[j], directions[i])) / 2;
          weights(i, j) =
            (half == 0 ? 1 : std::sin(n * half) / (n * std::sin(half))) *
            std::polar(1., forward.system.wavenumber * dot(known[j] - directions[i], centre));
        }
      return product(weights, heard_far_away(forward, solution, known));
    }

    /// Returns the corners of a tight domain's box, and the series of the fields there.
    std::pair<std::vector<Point>, MultiVector> series_at_corners(const WaveSystem &system,
                                                                 const MultiVector &fields)
    {
      const Discretization &space = system.discretization;
      const Box box = space.domain().pictured();
      std::vector<Point> places(1 << space.dimension());
      for (int v = 0; v < count(places); ++v)
        for (int d = 0; d < space.dimension(); ++d)
          places[v][d] = ((v >> d & 1) != 0 ? box.upper : box.lower)[d];
      const OutgoingWaves series(space.domain(), system.damped_wavenumber, system.harmonic);
      return {places,
              series.evaluate(series.coefficient_rows(space).read(fields, space.group()), places)};
    }

    Vector near_field_mismatch(const ForwardProblem &forward, const ForwardSolution &solution)
    {
      const WaveSystem &system = forward.system;
      const auto [places, on_mesh] =
        system.discretization.domain().is_tight()
          ? series_at_corners(system, system.extend(solution.scattered))
          : corner_values(system.discretization, system.extend(solution.scattered));
      IncidentWaves receivers;
      for (const Point &place : places)
        receivers.push_back(green_harmonic(place, system.damped_wavenumber,
                                           system.discretization.domain(), system.harmonic));
      const MultiVector differences = received(forward, solution, receivers) - on_mesh;
      return column(differences.colwise().norm().transpose()) /
             (column(on_mesh.colwise().norm().transpose()) + 1e-150);
    }
  } // namespace

  MultiVector far_field(const ForwardProblem &forward, const ForwardSolution &solution,
                        const std::vector<Point> &directions)
  {
    if (forward.system.discretization.domain().space_dimension() == 2)
      return interpolated_far_field(forward, solution, directions);
    if (!forward.system.discretization.domain().is_axial())
      return heard_far_away(forward, solution, directions);

    // Directions on one cone about the axis differ only in a factor.
    std::map<long, int> known;
    std::vector<Point> on_cones;
    std::vector<int> cone_of;
    for (const Point &direction : directions)
    {
      const double angle = std::atan2(direction.tail<2>().norm(), direction[0]);
      cone_of.push_back(known.emplace(std::lround(1e11 * angle), count(known)).first->second);
      if (known.size() > on_cones.size())
        on_cones.push_back(direction);
    }
    MultiVector amplitudes = heard_far_away(forward, solution, on_cones).select_rows(cone_of);
    for (int i = 0; i < amplitudes.rows(); ++i)
      for (int j = 0; j < amplitudes.columns(); ++j)
        amplitudes(i, j) *=
          std::cos(forward.system.harmonic *
                   (azimuth_of(-1 * directions[i]) - azimuth_of(forward.sources[j].direction)));
    return amplitudes;
  }

  MultiVector echoes(const ForwardProblem &forward, const ForwardSolution &solution)
  {
    std::vector<Point> back;
    for (const Source &source : forward.sources)
      back.push_back(-1 * source.direction);
    return heard_far_away(forward, solution, back, true).diagonal();
  }

  Vector radiated_power(const ForwardProblem &forward, const ForwardSolution &solution)
  {
    const Discretization &space = forward.system.discretization;
    // These rules integrate the square of the far field exactly.
    const double size = scatterer_size(forward.system).second;
    const int order = static_cast<int>(size + 2 * std::cbrt(size)) + 3;
    std::vector<std::pair<double, double>> latitudes{{0, 1}};
    if (space.domain().space_dimension() == 3)
    {
      latitudes.clear();
      for (const auto &[t, weight] : gauss_rule(order / 2 * 2 + 2))
        latitudes.emplace_back(2 * t - 1, 2 * weight);
    }
    const bool is_axial = space.domain().is_axial();
    const int n_angles = is_axial ? 1 : 2 * order + 1;
    std::vector<Point> directions;
    for (const auto &[z, weight] : latitudes)
      for (int i = 0; i < n_angles; ++i)
        directions.push_back(is_axial ? Point(z, std::sqrt(1 - z * z))
                                      : std::sqrt(1 - z * z) * direction_at(360. * i / n_angles) +
                                          Point(0, 0, z));
    const MultiVector amplitudes = heard_far_away(forward, solution, directions);
    Vector power(0., amplitudes.columns());
    for (int i = 0; i < amplitudes.rows(); ++i)
      for (int j = 0; j < amplitudes.columns(); ++j)
        power[j] +=
          2 * pi / n_angles * latitudes[i / n_angles].second * std::norm(amplitudes(i, j));
    // The half below a ground is a mirror image, and cos² nθ has the mean ½.
    const bool is_halved = is_axial ? forward.system.harmonic > 0 : space.domain().has_ground();
    return is_halved ? Vector(power / 2) : power;
  }

  Vector route_gap(const ForwardProblem &forward, const ForwardSolution &solution)
  {
    if (!pml_takes_scattered_power(forward.system))
      return std::pow(near_field_mismatch(forward, solution), 2) * solution.cross_section;
    return std::pow(
      std::sqrt(radiated_power(forward, solution)) - std::sqrt(solution.cross_section), 2);
  }
} // namespace cloak
