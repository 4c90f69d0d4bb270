#pragma once

#include <cloak/base/random.h>
#include <cloak/fem/discretization.h>

namespace cloak
{
  /// A Gaussian error ζ with mean zero and covariance C, which is taken away from the material m.
  /// It is a field with a row for each node of layout(), and then one for each further function of
  /// basis(). Every rank holds those further rows. Every function is collective on the group.
  class RandomInput
  {
  public:
    RandomInput(const Discretization &space, const std::uint64_t random_seed)
      : discretization(space), seed(random_seed)
    {
    }
    virtual ~RandomInput() = default;

    /// Returns the name of its row in the budget.
    virtual std::string name() const { return "other"; }
    /// Returns the rank of C, or a bound on it.
    virtual std::int64_t count_directions() const { return layout().count_unknowns(); }

    /// Returns the fields of the samples with these numbers, a column each. They must not depend on
    /// the ranks.
    virtual Matrix samples(Stream stream, const Range &numbers) const = 0;
    /// Turns loads into fields by applying C.
    virtual Matrix apply_covariance(const Matrix &loads) const = 0;

    /// Says how the input changes the operator: this basis gives ζ at the cloak's quadrature
    /// points.
    virtual const CloakBasis &basis() const { return discretization.noise().basis; }
    const NodeLayout &layout() const { return *discretization.noise().layout; }

    /// Calls NodeLayout::collect(), and sums the further rows on the first rank.
    void collect(Matrix &loads) const;
    /// Returns loads whose covariance is the mass matrix, and the identity in any further rows.
    Matrix white_noise(Stream stream, const Range &numbers) const;
    /// Returns names for the owned rows that are the same on any number of ranks.
    std::vector<double> node_identities() const;

    const Discretization &discretization;
    const std::uint64_t seed;
  };

  /// Makes an input on a mesh, with a seed that no other input has.
  using RandomInputFactory =
    std::function<std::unique_ptr<RandomInput>(const Discretization &, std::uint64_t seed)>;

  /// A kind of error that a parameter file can add to the Matérn field.
  struct RandomInputType
  {
    std::function<void(ParameterValues &)> declare_parameters;
    /// Returns an empty factory if the settings do not ask for this input.
    std::function<RandomInputFactory(const ParameterValues &)> parse_parameters;
  };

  /// The registry of such kinds. A type that is added before the parameters are read can be used in
  /// them.
  std::vector<RandomInputType> &random_input_types();
} // namespace cloak
