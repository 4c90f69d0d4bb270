#include <support/input.h>
#include <support/program.h>

#include <cloak/uncertainty/random_input.h>

#include <gtest/gtest.h>

namespace cloak::test
{
  namespace
  {
    /// One error for the whole cloak, as when a batch of material is a little off.
    class BatchError : public RandomInput
    {
    public:
      BatchError(const Discretization &space, const std::uint64_t own_seed, const double size)
        : RandomInput(space, own_seed), deviation(size)
      {
      }

      Matrix samples(const Stream stream, const Range &numbers) const override
      {
        Matrix fields(layout().rows(), numbers.size);
        for (int j = 0; j < numbers.size; ++j)
          fields.col(j).setConstant(deviation * RandomNormals{seed, stream}(numbers.first + j, 0));
        return fields;
      }

      Matrix apply_covariance(const Matrix &loads) const override
      {
        return deviation * deviation *
               layout().group().sum(Matrix(loads.colwise().sum())).replicate(loads.rows(), 1);
      }

    private:
      double deviation;
    };

    void declare_batch(ParameterValues &values)
    {
      values.declare_entry("Uncertainty/Batch deviation", "", Pattern::above(0),
                           "The standard deviation of one error for the whole cloak.");
    }

    RandomInputFactory parse_batch(const ParameterValues &values)
    {
      const std::optional<double> deviation = values.optional_number("Uncertainty/Batch deviation");
      if (!deviation)
        return {};
      return [=](const Discretization &space, const std::uint64_t seed)
      { return std::make_unique<BatchError>(space, seed, *deviation); };
    }

  } // namespace

  class NewRandomInput : public testing::Test
  {
    Registered<RandomInputType> registered{random_input_types(), {declare_batch, parse_batch}};
  };

  TEST_F(NewRandomInput, AddsTheVarianceOfADifferenceQuotient)
  {
    const Words linear = tiny_problem() + Words{"Task=evaluate", "Objective/Approximation=linear",
                                                "Design/Expression=0.1"};
    const double slope = (solve(linear + Words{"Design/Expression=0.1001"})["/waves/0/Q"] -
                          solve(linear + Words{"Design/Expression=0.0999"})["/waves/0/Q"]) /
                         2e-4;
    const Summary joined =
      solve(linear + Words{"Uncertainty/Batch deviation=0.02", "Validation/Samples=400"});
    const double variance = joined["/waves/0/variance"];
    EXPECT_NEAR(variance - solve(linear)["/waves/0/variance"], std::pow(0.02 * slope, 2),
                1e-5 * variance);
    EXPECT_NEAR(joined["/waves/0/validation/variance"], variance,
                4 * joined["/waves/0/validation/variance_error"]);
  }

  TEST_F(NewRandomInput, PassesTheDerivativeChecks)
  {
    for (const char *approximation :
         {"Objective/Approximation=quadratic", "Objective/Approximation=control variate"})
      expect_exact_derivatives(tiny_problem() + Words{"Uncertainty/Batch deviation=0.02",
                                                      "Design/Expression=0.1 * x", approximation});
  }
} // namespace cloak::test
