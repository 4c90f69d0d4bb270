#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/wave/goal.h>

namespace cloak
{
  namespace
  {
    class Hide : public Goal
    {
      SparseMatrix assemble(const Discretization &space) const override
      {
        return space.assemble_observation(
          [&](const Point &x) { return space.domain().beyond(space.domain().observed, x); });
      }
    };

    /// To focus or to shield.
    class Target : public Goal
    {
    public:
      explicit Target(GoalSettings settings) : target(std::move(settings)) {}

      SparseMatrix assemble(const Discretization &space) const override
      {
        const Domain &domain = space.domain();
        const int dimension = domain.space_dimension();
        SparseMatrix matrix = space.assemble_observation(
          [&](const Point &x) { return norm(x - target.centre) - target.radius; });
        const double measure = space.group().sum(total(as_vector(matrix.real)));
        const double expected =
          (dimension == 2 ? pi : 4 * pi / 3) * std::pow(target.radius, dimension);
        const bool meets_cloak = space.group().any(
          std::any_of(space.points().begin(), space.points().end(),
                      [&](const Point &x) { return excludes(x); }) ||
          std::any_of(space.wall_points().begin(), space.wall_points().end(),
                      [&](const WallPoint &point) { return excludes(point.position); }));
        const Box box = domain.is_axial() ? domain.with_image(domain.observed) : domain.observed;
        if (meets_cloak || measure < 0.8 * expected ||
            std::max(box.excess(target.centre, space.dimension()),
                     domain.beyond(domain.observed, target.centre)) > -target.radius * (1 - 1e-9))
          throw InputError(text("Objective/Target centre = ", point_text(target.centre, dimension),
                                " with Target radius = ", target.radius,
                                ": the target must lie in the host, clear of the ",
                                domain.has_ground() && !domain.is_axial() ? "ground, the " : "",
                                "obstacle, the "
                                "cloak and the PML, and not be much smaller than a cell."));
        return matrix;
      }

      bool observes_total_field() const override { return true; }
      double sign() const override { return target.kind == GoalKind::focus ? -1 : 1; }
      bool excludes(const Point &x) const override
      {
        return norm(x - target.centre) <= target.radius;
      }

    private:
      GoalSettings target;
    };
  } // namespace

  std::shared_ptr<const Goal> make_goal(const GoalSettings &settings)
  {
    if (settings.kind == GoalKind::hide)
      return std::make_shared<Hide>();
    return std::make_shared<Target>(settings);
  }
} // namespace cloak
