#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/formats/receiver_table.h>
#include <cloak/parameters/parameter_lists.h>
#include <cloak/wave/point_reader.h>
#include <cloak/wave/receivers.h>

namespace cloak
{
  void Receivers::declare_parameters(ParameterValues &values)
  {
    values.declare_entry("Receivers/Points", "", Pattern::text(),
                         "The places at which the pressure is reported, as in 20, 1.5; 50, 4. They "
                         "may lie anywhere in the fluid, also far outside the mesh. A restart may "
                         "change the receivers only if they are not the target.",
                         OnRestart::free);
    values.declare_entry("Receivers/Lines", "", Pattern::text(),
                         "Rows of evenly spaced receivers, as in 10, 2 to 50, 2 in 9. Semicolons "
                         "part several.",
                         OnRestart::free);
    values.declare_entry("Receivers/File", "", Pattern::path(),
                         text("A table of receivers with the columns x, y, and perhaps z, name and "
                              "weight. There may be ",
                              most_receivers, " in all."),
                         OnRestart::free);
  }

  void Receivers::add(const Point &position, const std::string &origin, const std::string &name,
                      const double weight)
  {
    if (size() == most_receivers)
      throw InputError(text(origin, ": there may be at most ", most_receivers, " receivers."));
    // Beyond this, rounding would leave nothing of a wave's phase.
    constexpr double farthest = 1e12;
    if (!(norm(position) < farthest))
      throw InputError(text(origin, ": a receiver's distance must be below ", farthest, "."));
    names.push_back(name.empty() ? std::to_string(size()) : name);
    // A terminal would obey a control character in the log.
    std::replace_if(
      names.back().begin(), names.back().end(),
      [](const unsigned char c) { return c < ' ' || c == 127; }, ' ');
    positions.push_back(position);
    weights.push_back(weight);
    origins.push_back(origin);
  }

  void Receivers::parse_parameters(const ParameterValues &values, const GeometrySettings &geometry,
                                   Findings &findings)
  {
    dimension = geometry.space_dimension;
    for (const Point &x : read_points(values, "Receivers/Points", dimension, geometry.dimension))
      add(x, "Receivers/Points");
    for (const Point &x : read_lines(values, "Receivers/Lines", dimension, geometry.dimension))
      add(x, "Receivers/Lines");
    if (values.is_given("Receivers/File"))
      for (const ReceiverRow &row :
           read_receiver_table(values.text_of("Receivers/File"), dimension, geometry.dimension,
                               geometry.unit, findings))
        add(row.position, row.place, row.name, row.weight);

    const double sum = total(as_vector(weights));
    if (!empty() && !std::isnormal(sum))
      values.refuse("Receivers/File", "the weights must have a sum that is finite and above 0.");
    for (double &weight : weights)
      weight /= sum;
  }

  std::string Receivers::describe(const int receiver) const
  {
    return text(origins[receiver], ": the receiver ", excerpt(names[receiver]), " at ",
                point_text(positions[receiver], dimension));
  }

  void Receivers::check_places(const Discretization &space,
                               const std::vector<Source> &sources) const
  {
    if (empty())
      return;
    const Domain &domain = space.domain();
    const PointPlaces places(space, positions);
    for (int i = 0; i < size(); ++i)
    {
      if (domain.has_floor() && !domain.is_on_ground(domain.mirror_image(positions[i])))
        throw InputError(text(
          describe(i), " lies below the ground, which is at y = ", domain.ground_level(), "."));
      if (places.kinds[i] == PointPlaces::body)
        throw InputError(describe(i) + " lies inside a body. Move it out into the fluid.");
      for (const Source &source : sources)
        if (source.position && norm(*source.position - positions[i]) < 1e-6 * space.longest_edge())
          throw InputError(describe(i) + " lies on a point source, where the pressure is infinite. "
                                         "Move one of them.");
    }
  }

  Vector Receivers::mean_square(const MultiVector &pressures) const
  {
    AssertDimension(pressures.rows(), size());
    Vector sums(0., pressures.columns());
    Vector shares = sums;
    for (int i = 0; i < size(); ++i)
      for (int j = 0; j < pressures.columns(); ++j)
        if (const double square = std::norm(pressures(i, j)); !std::isnan(square))
        {
          sums[j] += weights[i] * square;
          shares[j] += weights[i];
        }
    return sums / shares;
  }
} // namespace cloak
