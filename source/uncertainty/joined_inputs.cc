#include <cloak/uncertainty/joined_inputs.h>

namespace cloak
{
  JoinedInputs::JoinedInputs(const Discretization &space, const std::uint64_t random_seed,
                             RandomInputs inputs)
    : RandomInput(space, random_seed), members(std::move(inputs)), widest(&space.noise().basis)
  {
    for (const auto &member : members)
      if (member->basis().n_rows > widest->n_rows)
        widest = &member->basis();
  }

  std::int64_t JoinedInputs::count_directions() const
  {
    std::int64_t on_nodes = 0;
    std::int64_t further = 0;
    for (const auto &member : members)
      (member->basis().n_rows == layout().rows() ? on_nodes : further) +=
        member->count_directions();
    return std::min(on_nodes, layout().count_unknowns()) + further;
  }

  Matrix JoinedInputs::samples(const Stream stream, const Range &numbers) const
  {
    Matrix fields(basis().n_rows, numbers.size);
    for (const auto &member : members)
      fields.topRows(member->basis().n_rows) += member->samples(stream, numbers);
    return fields;
  }

  Matrix JoinedInputs::apply_covariance(const Matrix &loads) const
  {
    if (members.empty())
      return {loads.rows(), loads.columns()};
    Matrix fields = apply_covariance_of(*members[0], loads);
    for (int i = 1; i < count(members); ++i)
      fields += apply_covariance_of(*members[i], loads);
    return fields;
  }

  Matrix JoinedInputs::apply_covariance_of(const RandomInput &member, const Matrix &loads) const
  {
    const int n = member.basis().n_rows;
    if (n == loads.rows())
      return member.apply_covariance(loads);
    Matrix fields(loads.rows(), loads.columns());
    fields.topRows(n) = member.apply_covariance(loads.topRows(n));
    return fields;
  }
} // namespace cloak
