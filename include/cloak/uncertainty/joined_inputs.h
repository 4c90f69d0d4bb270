#pragma once

#include <cloak/uncertainty/random_input.h>

namespace cloak
{
  using RandomInputs = std::vector<std::shared_ptr<const RandomInput>>;

  /// The sum of independent inputs on one mesh. There may be none. Those that have further rows
  /// must share their basis.
  class JoinedInputs : public RandomInput
  {
  public:
    JoinedInputs(const Discretization &space, std::uint64_t random_seed, RandomInputs inputs);

    std::int64_t count_directions() const override;
    Matrix samples(Stream stream, const Range &numbers) const override;
    Matrix apply_covariance(const Matrix &loads) const override;
    const CloakBasis &basis() const override { return *widest; }

    /// Applies the covariance of one member alone.
    Matrix apply_covariance_of(const RandomInput &member, const Matrix &loads) const;

    const RandomInputs members;

  private:
    const CloakBasis *widest;
  };
} // namespace cloak
