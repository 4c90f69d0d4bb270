#pragma once

#include <cloak/design/graded_objective.h>
#include <cloak/driver/parameters.h>

#include <support/process.h>

// The program's parts, inside the test's own process.
namespace cloak::test
{
  Parameters parameters_from(const Words &settings);

  /// The tiny disk with further settings, set up on one rank.
  struct Fixture
  {
    /// `refine_half` leaves hanging nodes in every region.
    explicit Fixture(const Words &settings, bool refine_half = false);

    GradedObjective &objective() { return graded.value(); }
    /// A design with no symmetry.
    Vector wavy_design() const;

    Parameters parameters;
    Ranks ranks;
    std::optional<Grid<2>> grid;
    std::optional<Model> model;
    std::optional<GradedMap> map;
    std::optional<GradedObjective> graded;
  };

  Matrix random_matrix(int rows, int columns, unsigned int seed);
  /// The norm of the difference, relative to that of the reference.
  template <typename T>
  double distance(const Dense<T> &value, const Dense<T> &reference)
  {
    return (value - reference).norm() / reference.norm();
  }
} // namespace cloak::test
