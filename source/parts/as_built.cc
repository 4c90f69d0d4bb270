#include <cloak/base/profile.h>
#include <cloak/fem/point_values.h>
#include <cloak/parts/as_built.h>

namespace cloak
{
  CoarseMesh shared_mesh(const Layout &layout, const Resolution &resolution,
                         const Communicator &ranks)
  {
    const PhaseTimer timer(Phase::setup);
    std::vector<double> packed;
    std::string failure;
    // Gmsh's failures are matters of chance, which slightly other sizes mostly avoid.
    for (const double factor : {1., 0.93, 0.81})
      try
      {
        Resolution sizes = resolution;
        sizes.cloak_size *= factor;
        if (ranks.is_root())
          packed = layout.make_mesh(sizes).packed();
        failure.clear();
        break;
      }
      catch (const RunError &error)
      {
        failure = error.what();
      }
    ranks.broadcast(failure);
    if (!failure.empty())
      throw NoFittedMesh(failure);
    ranks.broadcast(packed);
    return CoarseMesh::unpack(packed);
  }

  AsBuilt::AsBuilt(const Model &fixed, const MemoryPlanner &resource_planner, Layout placed_parts,
                   const Resolution &sizes, Physics on_fitted)
    : layout(std::move(placed_parts)), motions(fixed.space(), layout, fixed.settings.noise),
      resolution(sizes), physics(std::move(on_fitted)), model(fixed), planner(resource_planner),
      fitted(shared_mesh(layout, resolution, fixed.ranks.world), fixed.ranks.group)
  {
    solve();
  }

  void AsBuilt::adapt(const std::vector<Mark> &marks)
  {
    const Matrix nothing(space().n_cloak_cells(), 1);
    wave_set.reset();
    discretization.reset();
    fitted.adapt(marks, nothing);
    solve();
  }

  void AsBuilt::correct(WaveSet &fixed)
  {
    const std::vector<int> rows = fixed.frequencies[0].system().whole_observation.sparse_rows();
    const std::vector<Point> nodes = fixed.discretization.node_positions();
    std::vector<Point> observed;
    observed.reserve(rows.size());
    for (const int row : rows)
      observed.push_back(nodes[row]);
    const RemotePointValues values(space(), fitted.lattice(1, false), observed);
    const auto correct_by = [&](Frequency &blurred, Frequency &truth)
    {
      for (int h = 0; h < count(blurred.harmonics); ++h)
        blurred.harmonics[h].correct(values.of_wave(truth.harmonics[h].solution().scattered),
                                     truth.harmonics[h]);
    };
    if (!fixed.frequencies[0].varied.empty())
      waves().vary();
    for (int f = 0; f < count(fixed.frequencies); ++f)
    {
      correct_by(fixed.frequencies[f], waves().frequencies[f]);
      for (int i = 0; i < count(fixed.frequencies[f].varied); ++i)
        correct_by(*fixed.frequencies[f].varied[i], *waves().frequencies[f].varied[i]);
    }
  }

  void AsBuilt::solve()
  {
    const ResourcePlan resources =
      planner.plan_forward_solves(fitted.count_cells(), resolution.degree, model.ranks.group.size(),
                                  model.resources.bytes_per_rank);
    if (!planner.fits(resources))
      throw NoFittedMesh("The mesh that follows the edges needs " + planner.describe(resources) +
                         ". Use fewer corners or cells, or more nodes.");
    solve_plan = resources.solve;
    wave_set.reset();
    discretization = model.discretize_on(fitted, resolution.degree, physics, solve_plan);
    wave_set.emplace(space(), model.ranks, physics, model.settings.waves, solve_plan, 0);
  }
} // namespace cloak
