#include <cloak/algebra/lapack.h>
#include <cloak/parallel/profile.h>
#include <cloak/wave/far_field.h>

// By Green's formula the scattered field is that of sources in the cloak and on the obstacle.
namespace cloak
{
  namespace
  {
    class Radiation
    {
    public:
      Radiation(const double k, const std::vector<Point> &towards, const int n_sources)
        : wavenumber(k), directions(towards), amplitudes(count(towards), n_sources)
      {
      }

      /// Adds a monopole or, if it has an axis, a dipole.
      void add(const Point &position, const ComplexVector &strengths, const Point *axis = nullptr)
      {
        if (std::all_of(strengths.begin(), strengths.end(),
                        [](const Complex &s) { return s == 0.; }))
          return;
        for (int i = 0; i < count(directions); ++i)
        {
          Complex phase = std::polar(1., -wavenumber * dot(directions[i], position));
          if (axis != nullptr)
            phase *= Complex(0, -wavenumber * dot(directions[i], *axis));
          for (int j = 0; j < count(strengths); ++j)
            amplitudes(i, j) += times(phase, strengths[j]);
        }
      }

      const double wavenumber;
      const std::vector<Point> &directions;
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
      for (const Range &part :
           Range{0, count(radiation.directions)}.pieces(system.plan.block_width))
      {
        Block phases(space.layout->rows(), part.size);
        for (int row = 0; row < space.layout->owned_rows(); ++row)
          for (int i = 0; i < part.size && system.whole_unknowns->numbers[row] < 0; ++i)
            phases(row, i) = std::polar(
              1., -system.wavenumber * dot(radiation.directions[part.first + i], positions[row]));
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
  } // namespace

  Block far_field(const ForwardProblem &forward, const ForwardSolution &solution,
                  const std::vector<Point> &directions)
  {
    const PhaseTimer timer(Phase::kernels);
    const WaveSystem &system = forward.system;
    const Discretization &space = system.discretization;
    const double k = system.wavenumber;
    Radiation radiation(k, directions, count(forward.waves));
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

    Block amplitudes = space.group().sum(std::move(radiation.amplitudes));
    const Complex green =
      space.domain.dimension == 2 ? std::polar(1 / std::sqrt(8 * pi * k), pi / 4) : 1 / (4 * pi);
    for (Complex &amplitude : amplitudes)
      amplitude *= green;
    return amplitudes;
  }
} // namespace cloak
