#include <cloak/base/dense_algebra.h>
#include <cloak/base/profile.h>
#include <cloak/wave/far_field.h>

#include <boost/math/special_functions/legendre.hpp>

// By Green's formula the scattered field is that of sources in the cloak and on the obstacle.
namespace cloak
{
  namespace
  {
    /// By reciprocity, a receiver hears from each place what its own wave is there.
    class Radiation
    {
    public:
      Radiation(const std::vector<IncidentWave> &listeners, const int n_sources)
        : receivers(listeners), amplitudes(count(listeners), n_sources)
      {
      }

      /// Adds a monopole or, if it has an axis, a dipole.
      void add(const Point &position, const ComplexVector &strengths, const Point *axis = nullptr)
      {
        if (std::all_of(strengths.begin(), strengths.end(),
                        [](const Complex &s) { return s == 0.; }))
          return;
        for (int i = 0; i < count(receivers); ++i)
        {
          const Complex phase =
            axis != nullptr ? receivers[i].derivative(position, *axis) : receivers[i](position);
          for (int j = 0; j < count(strengths); ++j)
            amplitudes(i, j) += times(phase, strengths[j]);
        }
      }

      const std::vector<IncidentWave> &receivers;
      Block amplitudes;
    };

    /// The normal derivative of the scattered field is most accurate as the residual at the fixed
    /// nodes.
    void add_soft_obstacle(const ForwardProblem &forward, const ForwardSolution &solution,
                           Radiation &radiation)
    {
      const WaveSystem &system = forward.system;
      const Discretization &space = system.discretization;
      const int n = count(forward.waves);
      ComplexVector strengths(n);
      for (const ObstaclePoint &point : space.obstacle_points)
      {
        for (int j = 0; j < n; ++j)
          strengths[j] = point.weight * forward.waves[j].derivative(point.position, point.normal);
        radiation.add(point.position, strengths);
      }
      Block residual = system.apply_bare(solution.scattered);
      residual -= forward.contrast_load(solution.total);

      // Each fixed node's residual radiates from that node; a hanging node's from its fixed
      // parents.
      const std::vector<Point> positions = space.node_positions();
      for (const Range &part : Range{0, count(radiation.receivers)}.pieces(system.plan.block_width))
      {
        Block phases(space.layout->rows(), part.size);
        for (int row = 0; row < space.layout->owned_rows(); ++row)
          for (int i = 0; i < part.size && system.whole_unknowns->numbers[row] < 0; ++i)
            phases(row, i) = radiation.receivers[part.first + i](positions[row]);
        space.layout->distribute(phases);
        const Block radiated = transposed_product(system.kept_part(phases), residual);
        std::transform(radiated.begin(), radiated.end(), radiation.amplitudes.row(part.first),
                       radiation.amplitudes.row(part.first), std::plus<>());
      }
    }

    void add_hard_obstacle(const ForwardProblem &forward, const ForwardSolution &solution,
                           Radiation &radiation)
    {
      const Discretization &space = forward.system.discretization;
      const Block scattered = forward.system.extend(solution.scattered);
      ComplexVector strengths(forward.waves.size());
      for (const ObstaclePoint &point : space.obstacle_points)
      {
        for (int j = 0; j < count(strengths); ++j)
        {
          Complex w = forward.waves[j](point.position);
          for (int i = 0; i < space.nodes_per_cell; ++i)
            w += point.shape_values[i] * scattered(space.rows_of(point.cell)[i], j);
          strengths[j] = -point.weight * w;
        }
        radiation.add(point.position, strengths, &point.normal);
      }
    }

    Block received(const ForwardProblem &forward, const ForwardSolution &solution,
                   const std::vector<IncidentWave> &receivers)
    {
      const PhaseTimer timer(Phase::kernels);
      const WaveSystem &system = forward.system;
      const Discretization &space = system.discretization;
      const double k = system.wavenumber;
      Radiation radiation(receivers, count(forward.waves));
      ComplexVector strengths(forward.waves.size());
      for (int q = 0; q < count(space.points); ++q)
      {
        for (int j = 0; j < count(strengths); ++j)
          strengths[j] = space.weights[q] * (system.kappa()[q] - k * k) * solution.total(q, j);
        radiation.add(space.points[q], strengths);
      }
      if (system.medium.sound_soft)
        add_soft_obstacle(forward, solution, radiation);
      else
        add_hard_obstacle(forward, solution, radiation);

      return space.group().sum(std::move(radiation.amplitudes));
    }

    /// The nodes of the observed box that are nearest to its corners, and the fields there.
    std::pair<std::vector<Point>, Block> corner_values(const Discretization &space,
                                                       const Block &fields)
    {
      const std::vector<Point> positions = space.node_positions();
      const Box &box = space.domain.observed;
      const int dimension = space.domain.dimension;
      std::vector<Point> places(1 << dimension);
      Block values(count(places), fields.columns());
      for (int v = 0; v < count(places); ++v)
      {
        Point corner;
        for (int d = 0; d < dimension; ++d)
          corner[d] = ((v >> d & 1) != 0 ? box.upper : box.lower)[d];
        int nearest = -1;
        double distance = HUGE_VAL;
        for (const int row : space.cell_rows)
          if (box.excess(positions[row], dimension) <= 0 &&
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
          std::copy_n(fields.row(nearest), fields.columns(), values.row(v));
      }
      return {places, space.group().sum(values)};
    }

    Vector near_field_mismatch(const ForwardProblem &forward, const ForwardSolution &solution)
    {
      const WaveSystem &system = forward.system;
      const auto [places, on_mesh] =
        corner_values(system.discretization, system.extend(solution.scattered));
      std::vector<IncidentWave> receivers;
      for (const Point &place : places)
        receivers.emplace_back(Source{{}, place}, system.wavenumber, system.discretization.domain);
      const Block by_green = received(forward, solution, receivers);
      Vector differences(0., forward.waves.size());
      Vector sizes(1e-300, forward.waves.size());
      for (int i = 0; i < count(places); ++i)
        for (int j = 0; j < count(sizes); ++j)
        {
          differences[j] += std::norm(by_green(i, j) / receivers[i].strength() - on_mesh(i, j));
          sizes[j] += std::norm(on_mesh(i, j));
        }
      return std::sqrt(differences / sizes);
    }
  } // namespace

  Block far_field(const ForwardProblem &forward, const ForwardSolution &solution,
                  const std::vector<Point> &directions)
  {
    const Discretization &space = forward.system.discretization;
    const double k = forward.system.wavenumber;
    std::vector<IncidentWave> receivers;
    receivers.reserve(directions.size());
    for (const Point &direction : directions)
      receivers.emplace_back(Source{-1 * direction, {}}, k, space.domain);
    Block amplitudes = received(forward, solution, receivers);
    const Complex green =
      space.domain.dimension == 2 ? std::polar(1 / std::sqrt(8 * pi * k), pi / 4) : 1 / (4 * pi);
    for (Complex &amplitude : amplitudes)
      amplitude *= green;
    return amplitudes;
  }

  Vector radiated_power(const ForwardProblem &forward, const ForwardSolution &solution)
  {
    const Discretization &space = forward.system.discretization;
    const Point centre = space.cloak_box().centre();
    double radius = 0;
    for (const Point &point : space.points)
      radius = std::max(radius, norm(point - centre));
    for (const ObstaclePoint &point : space.obstacle_points)
      radius = std::max(radius, norm(point.position - centre));
    // f has hardly any harmonics beyond this order, so these rules integrate its square exactly.
    const double size = forward.system.wavenumber * space.group().max(radius);
    const int order = static_cast<int>(size + 2 * std::cbrt(size)) + 3;
    std::vector<std::pair<double, double>> latitudes{{0, 1}};
    if (space.domain.dimension == 3)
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
    return power;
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
