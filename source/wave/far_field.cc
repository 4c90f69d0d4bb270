#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/wave/far_field.h>

#include <boost/math/special_functions/legendre.hpp>

namespace cloak
{
  namespace
  {
    /// Green's formula. By reciprocity a receiver hears from each place what its own wave g is
    /// there:
    ///   ∫⟦w,g⟧₀ over the cloak + ∮(g a∂ₙw - w ∂ₙg) over the walls and the borders of other fluids.
    Block received(const ForwardProblem &forward, const ForwardSolution &solution,
                   const IncidentWaves &receivers)
    {
      const PhaseTimer timer(Phase::kernels);
      WaveSystem &system = forward.system;
      const Discretization &space = system.discretization;
      const int n = count(forward.waves);
      Block amplitudes(count(receivers), n);
      ComplexVector strengths(n);
      const auto add = [&](const auto &heard)
      {
        if (std::all_of(strengths.begin(), strengths.end(),
                        [](const Complex &s) { return s == 0.; }))
          return;
        for (int i = 0; i < count(receivers); ++i)
        {
          const Complex factor = heard(*receivers[i]);
          for (int j = 0; j < n; ++j)
            amplitudes(i, j) += times(factor, strengths[j]);
        }
      };

      const int stack = space.wave_basis().stack_size();
      const ComplexVector &contrast = system.bracket(0);
      for (int row = 0; row < count(contrast); ++row)
      {
        for (int j = 0; j < n; ++j)
          strengths[j] =
            space.weights()[row / stack] * times(contrast[row], solution.total(row, j));
        const Point &x = space.points()[row / stack];
        add(
          [&](const IncidentWave &g) {
            return row % stack == 0 ? g.value(x) : g.derivative(x, Point::Unit(row % stack - 1));
          });
      }

      const Block scattered = forward.on_walls(solution.scattered);
      for (int k = 0; k < scattered.rows(); ++k)
      {
        const WallPoint &point = space.wall_points()[k];
        const BoundaryCondition &wall = *system.physics.walls.at(point.boundary_id);
        const Complex beta = wall.beta(system.wavenumber);
        for (int j = 0; j < n; ++j)
          strengths[j] =
            point.weight * (wall.is_constraint()
                              ? forward.waves[j]->derivative(point.position, point.normal)
                              : forward.waves[j]->value(point.position) + scattered(k, j));
        add(
          [&](const IncidentWave &g)
          {
            return wall.is_constraint()
                     ? g.value(point.position)
                     : beta * g.value(point.position) - g.derivative(point.position, point.normal);
          });
      }

      // The rest of the flux is most accurate as the nodes' loads.
      const Block flux = forward.nodal_flux(solution);
      const std::vector<Point> positions =
        flux.columns() > 0 ? space.node_positions() : std::vector<Point>();
      for (int row = 0; row < flux.rows(); ++row)
      {
        strengths.assign(flux.row_data(row), flux.row_data(row + 1));
        add([&](const IncidentWave &g) { return g.value(positions[row]); });
      }
      return space.group().sum(std::move(amplitudes));
    }

    /// The nodes of the observed box that are nearest to its corners, and the fields there.
    std::pair<std::vector<Point>, Block> corner_values(const Discretization &space,
                                                       const Block &fields)
    {
      const std::vector<Point> positions = space.node_positions();
      const Box &box = space.domain().observed;
      const int dimension = space.dimension();
      std::vector<Point> places(1 << dimension);
      Block values(count(places), fields.columns());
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

    Vector near_field_mismatch(const ForwardProblem &forward, const ForwardSolution &solution)
    {
      const WaveSystem &system = forward.system;
      const auto [places, on_mesh] =
        corner_values(system.discretization, system.extend(solution.scattered));
      IncidentWaves receivers;
      for (const Point &place : places)
        receivers.push_back(
          green_function(place, system.wavenumber, system.discretization.domain()));
      const Block differences = received(forward, solution, receivers) - on_mesh;
      return column(differences.colwise().norm().transpose()) /
             (column(on_mesh.colwise().norm().transpose()) + 1e-150);
    }
  } // namespace

  Block far_field(const ForwardProblem &forward, const ForwardSolution &solution,
                  const std::vector<Point> &directions)
  {
    const Discretization &space = forward.system.discretization;
    const double k = forward.system.wavenumber;
    std::vector<Source> opposite(directions.size());
    for (int i = 0; i < count(directions); ++i)
      opposite[i].direction = -1 * directions[i];
    const Complex green =
      space.dimension() == 2 ? std::polar(1 / std::sqrt(8 * pi * k), pi / 4) : 1 / (4 * pi);
    return green * received(forward, solution, make_incident_waves(opposite, k, space.domain()));
  }

  Vector radiated_power(const ForwardProblem &forward, const ForwardSolution &solution)
  {
    const Discretization &space = forward.system.discretization;
    const Point centre = space.domain().with_image(space.cloak_box()).centre();
    double radius = 0;
    for (const Point &point : space.points())
      radius = std::max(radius, norm(point - centre));
    for (const WallPoint &point : space.wall_points())
      radius = std::max(radius, norm(point.position - centre));
    // f has hardly any harmonics beyond this order, so these rules integrate its square exactly.
    const double size = forward.system.wavenumber * space.group().max(radius);
    const int order = static_cast<int>(size + 2 * std::cbrt(size)) + 3;
    std::vector<std::pair<double, double>> latitudes{{0, 1}};
    if (space.dimension() == 3)
    {
      latitudes.clear();
      const int n = order / 2 * 2 + 2;
      for (const double z : boost::math::legendre_p_zeros<double>(n))
        for (const double sign : {-1, 1})
          latitudes.emplace_back(
            sign * z, 2 / ((1 - z * z) * std::pow(boost::math::legendre_p_prime(n, z), 2)));
    }
    const int n_angles = 2 * order + 1;
    std::vector<Point> directions;
    for (const auto &[z, weight] : latitudes)
      for (int i = 0; i < n_angles; ++i)
        directions.push_back(std::sqrt(1 - z * z) * direction_at(360. * i / n_angles) +
                             Point(0, 0, z));
    const Block amplitudes = far_field(forward, solution, directions);
    Vector power(0., amplitudes.columns());
    for (int i = 0; i < amplitudes.rows(); ++i)
      for (int j = 0; j < amplitudes.columns(); ++j)
        power[j] +=
          2 * pi / n_angles * latitudes[i / n_angles].second * std::norm(amplitudes(i, j));
    // The half below a ground is a mirror image.
    return space.domain().has_ground() ? Vector(power / 2) : power;
  }

  Vector route_mismatch(const ForwardProblem &forward, const ForwardSolution &solution,
                        const Vector &bare_cross_section)
  {
    const bool is_low = is_low_frequency(forward.system);
    Vector mismatch =
      is_low ? near_field_mismatch(forward, solution) : radiated_power(forward, solution);
    // A good cloak leaves little but the error, so amplitudes are set against the bare obstacle's.
    for (int j = 0; j < count(mismatch); ++j)
    {
      const double power = solution.cross_section[j];
      const double difference = is_low ? mismatch[j] * std::sqrt(power)
                                       : std::abs(std::sqrt(mismatch[j]) - std::sqrt(power));
      mismatch[j] =
        2 * difference /
        std::sqrt(std::max({power, is_low ? 0 : mismatch[j], bare_cross_section[j], 1e-300}));
    }
    return mismatch;
  }
} // namespace cloak
