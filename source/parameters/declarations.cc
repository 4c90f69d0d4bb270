#include <cloak/parameters/declarations.h>

namespace cloak
{
  namespace
  {
    using Kind = ValueType::Kind;

    ValueType number(const double least = -HUGE_VAL, const double most = HUGE_VAL)
    {
      return {Kind::number, least, most, false, ""};
    }
    ValueType above(const double least, const double most = HUGE_VAL)
    {
      return {Kind::number, least, most, true, ""};
    }
    ValueType integer(const double least, const double most)
    {
      return {Kind::integer, least, most, false, ""};
    }
    ValueType choice(const char *choices)
    {
      return {Kind::choice, 0, 0, false, choices};
    }
    ValueType of_kind(const Kind kind)
    {
      return {kind, 0, 0, false, ""};
    }
  } // namespace

  const std::vector<Declaration> &declarations()
  {
    const ValueType positive = above(0);
    const ValueType yes_no = of_kind(Kind::boolean);
    const ValueType words = of_kind(Kind::text);
    const ValueType path = of_kind(Kind::path);
    constexpr bool free = true;

    // clang-format off
  static const std::vector<Declaration> all = {
    {"Dimension", "2", integer(2, 3), "The number of space dimensions."},
    {"Task", "optimize", choice("optimize|evaluate|check derivatives|refinement study|scatter"),
     "What to do: improve the design, evaluate it as it is, compare the derivatives with finite "
     "differences, tabulate results over a sequence of meshes, or scatter waves off the bare body."},
    {"Output directory", "output", path,
     "Where the results go. The default lies in the working directory.", free},
    {"Wall time", "0", number(0),
     "Seconds within which the run saves its work and exits with status 3. 0 is no limit.", free},

    {"Geometry/Length unit", "", choice("m|cm|mm|in"),
     "Of all lengths. It labels the output, and converts a drawing or a table that states its own unit.", free},
    {"Geometry/Symmetry", "none", choice("none|axial"),
     "With axial and Dimension = 3, geometry, design and error are given in the half-plane y >= 0 "
     "and revolved about the x axis. Waves come from any angle."},
    {"Geometry/Shape", "ball", choice("ball|outline|mesh"),
     "A disk or ball in a concentric cloak, bodies from outline files (2D or axial), or a Gmsh mesh."},
    {"Geometry/Obstacle radius", "1", number(0),
     "Of the ball, in any unit of length. With 0 there is no obstacle."},
    {"Geometry/Cloak radius", "3", positive, "Of the ball's cloak, or an outline's circular one."},
    {"Geometry/Half width", "6", positive,
     "Of the observed box, which is centred on the obstacle; with axial symmetry, a cylinder's radius "
     "and half length. Unused for a mesh. Unless it is given, Task = scatter chooses its own."},
    {"Geometry/PML thickness", "", positive,
     "Of the absorbing layer outside that box; for a mesh, inward from its bounding box. Blank: "
     "chosen from the wavelength and the geometry."},
    {"Geometry/Ground", "none", choice("none|sound-hard|sound-soft"),
       "A floor on the line y = 0, or on a mesh's lowest side (2D). The fluid lies above it."},
      {"Geometry/Obstacle condition", "sound-hard", choice("sound-hard|sound-soft|impedance|fluid"),
       "The obstacle is rigid, free of pressure, lined, or filled with another fluid."},
      {"Geometry/Obstacle impedance", "", words,
       "Pressure over velocity into the wall: its real and imaginary part, as in 830, 415. Time goes "
       "as exp(-i omega t), so a spring's imaginary part is positive."},
      {"Geometry/Obstacle density", "", positive, "Of a fluid obstacle."},
      {"Geometry/Obstacle sound speed", "", positive, "Of a fluid obstacle."},
    {"Geometry/Outline files", "", of_kind(Kind::paths), "Lists of points or DXF drawings, separated by commas."},
    {"Geometry/Outline scale", "1", positive, "Multiplies the coordinates in the outline files."},
    {"Geometry/Cloak thickness", "0.3", positive, "Of the cloak around an outline."},
    {"Geometry/Cloak shape", "offset", choice("offset|circle"),
     "Whether an outline's cloak follows it at Cloak thickness, or is a circle of Cloak radius."},
    {"Geometry/Mesh file", "", path, "A Gmsh mesh in format 2.2 or 4.1."},
    {"Geometry/Cloak regions", "cloak", words,
     "Physical names or tags of the mesh's cloak; entity tags where the file has no groups."},
    {"Geometry/Regions", "", words,
     "Regions of the mesh by name or tag, as in gas: 1.2, 343; rubber: 1100, 1000, 0.1. Each has a "
       "density, a sound speed and perhaps an attenuation; or is a hole with a wall as in Boundaries; "
       "or is ignored, and so host."},
      {"Geometry/Boundaries", "", words,
       "Its groups of curves or faces, as in plate: sound-hard; liner: impedance 2, 1; probe: "
       "ignored. One within the fluid becomes a thin plate."},

    {"Discretization/Degree", "", integer(1, 4),
     "Of the elements for the wave. Blank: 2, or as much more as a slow material or a mesh file's "
     "cells need; 4 for a plane or axial body that is bare, or axial with a design from an Expression."},
    {"Discretization/Cells per wavelength", "", positive,
     "At least this many in host and PML, at the highest frequency. Blank: enough for 1% in Q. A "
     "mesh file's host is refined only where this is given."},
    {"Discretization/Cloak cells per wavelength", "", positive,
     "The same in the cloak, whose cells also carry the design and the noise. Blank: in 2D at "
     "least 8, and 4 a correlation length; halved for a slow material, or to 2 a feature size."},
    {"Discretization/Harmonics", "", integer(1, 2000),
     "About the axis, for each wave that does not travel along it. Blank: until the incident "
     "wave's have died away."},
    {"Discretization/PML reflection", "1e-5", above(0, 0.5),
     "The amplitude that returns from the PML at normal incidence, before discretization."},

    {"Adaptivity/Strategy", "goal-oriented", choice("goal-oriented|uniform"),
     "Refine where the error in Q arises, or everywhere."},
    {"Adaptivity/Cycles", "", integer(0, 20),
     "Refinements after the first mesh. Blank: none for a graded design that is optimized or read from "
     "a file, or where the degree or the cells are given; otherwise as many as the error estimate asks for.", free},
    {"Adaptivity/Tolerance", "0", number(0),
     "End the cycles when the estimated error is below this fraction of Q. 0 is never.", free},
    {"Adaptivity/Maximum unknowns", "0", number(0),
     "End the cycles before a mesh with more real state unknowns than this. 0 is no limit.", free},
    {"Adaptivity/Refine fraction", "0.7", above(0, 1),
     "Refine the cells with the largest indicators, up to this fraction of their sum."},
    {"Adaptivity/Coarsen fraction", "0.001", number(0, 0.5),
     "Coarsen host and PML cells with the smallest indicators, up to this fraction of their sum, "
     "but not below the first mesh."},
    {"Adaptivity/Design fraction", "0.5", number(0, 1),
     "When optimizing, also refine the cloak cells that hold this fraction of the gradient's "
     "variation within cells."},
    {"Adaptivity/Estimate error", "", yes_no,
     "Whether to estimate the discretization error. Blank: always, but for a check of the derivatives. Cycles always do.", free},
    {"Adaptivity/Optimize afresh", "false", yes_no,
     "Whether a refinement study optimizes from the start on each mesh, or evaluates one design."},

    {"Waves/Sound speed", "1", positive, "Of the host, in length per unit of time."},
    {"Waves/Density", "1", positive, "Of the host, in the unit of all other densities and impedances."},
      {"Waves/Frequencies", "1", words,
     "Cycles per unit of time: a list, in which 2/3 and start:step:end are allowed."},
    {"Waves/Angles", "0", words, "Directions of travel in degrees from x towards y: a list."},
    {"Waves/Directions", "", words, "Vectors, as in 1,0,0; 0,0,1. Replaces Angles."},
    {"Waves/Point sources", "", words,
     "Positions in the host, as in -5,0; 0,5. Replaces the plane waves. Each source has amplitude "
     "1 at the centre of the box."},
    {"Waves/Weights", "", words,
     "One for each wave, by frequency and within it by direction. Blank: all are 1."},

    {"Uncertainty/Gamma", "10", words,
     "Gamma in the covariance (-div gamma grad + delta)^(-alpha): a number, a formula in x, y and "
     "z, or a symmetric tensor of these by rows, as in 20, 0; 0, 5."},
    {"Uncertainty/Delta", "50", words, "Delta in the covariance: a number or a formula."},
    {"Uncertainty/Alpha", "2", above(0, 16),
     "The covariance's exponent, above half the dimension. It may be fractional."},
    {"Uncertainty/Standard deviation", "", positive,
       "Of the error in the logarithm of the sound speed, a table's parameter or the place of solid "
       "parts' edges, far from boundaries. With Correlation length, it replaces Gamma and Delta."},
    {"Uncertainty/Correlation length", "", positive,
     "The distance at which the correlation has fallen to about 0.13."},
    {"Uncertainty/Mean", "0", words, "The mean of the error: a number or a formula."},
    {"Uncertainty/Boundary condition", "Neumann", choice("Neumann|Robin"),
     "Neumann raises the variance near the cloak's boundary. Robin keeps it nearly uniform."},
    {"Uncertainty/Seed", "1", integer(0, 2147483647), "Of all random numbers."},
    {"Uncertainty/Written samples", "3", integer(0, 100),
     "Samples of the error in solution.pvtu, if the run uses the noise.", free},

    {"Objective/Goal", "hide", choice("hide|focus|shield"),
     "Minimize the scattered energy in the host, or maximize or minimize the total energy in the "
     "target."},
    {"Objective/Target centre", "", words, "For focus and shield: a position, as in 4.5, 0."},
    {"Objective/Target radius", "0.5", positive, "Of the target, a disk or ball in the host."},
    {"Objective/Approximation", "quadratic",
     choice("deterministic|linear|quadratic|sample average|control variate"),
     "How the moments of Q under the noise are computed."},
    {"Objective/Risk", "mean-variance", choice("mean-variance|CVaR"),
     "The mean plus the weighted variance, or the mean of the worst outcomes. CVaR comes from "
     "samples of Q, or of its linear or quadratic expansion."},
    {"Objective/CVaR level", "0.95", above(0, 0.9999),
     "CVaR is the mean of the outcomes beyond this quantile."},
    {"Objective/CVaR smoothing", "0.1", above(0, 10),
     "The width over which the tail's edge is smoothed, in standard deviations of Q."},
    {"Objective/Variance weight", "", number(0),
     "Of the variance of Q in the objective, in the unit of 1/Q. Blank: one over the shortest wavelength "
     "to the power Dimension, but 1 for a wavelength from 0.2 to 5."},
    {"Objective/Penalty weight", "1e-2", number(0),
     "Of the integral of sqrt(tau^2 + smoothing) over the cloak. For a table, tau counts from the "
       "row nearest the host, in units of the bounds' range."},
    {"Objective/Penalty smoothing", "1e-4", positive, "Rounds off the penalty's corner at tau = 0."},
    {"Objective/Eigenvalues", "50", integer(1, 5000), "Of the Hessian, in the quadratic moments."},
    {"Objective/Oversampling", "10", integer(0, 5000), "Further vectors that sharpen those."},
    {"Objective/Samples", "100", integer(2, 100000),
     "For the sample average and the control variate. They are fixed during a run."},
    {"Objective/Model samples", "4000", integer(2, 1000000),
     "For the CVaR of the linear or quadratic expansion. They take no solves."},
      {"Objective/Wave combination", "sum", choice("sum|worst"),
     "Minimize the sum over the waves, or a smooth maximum of each relative to its bare Q."},
    {"Objective/Worst wave sharpness", "16", number(1, 1000),
     "The larger it is, the closer that smooth maximum is to the true one."},

    {"Design/Material", "sound speed", choice("sound speed|table|solid parts"),
       "A field of sound speed at the host's density, a field of a table's parameter, or rigid parts "
       "in the host (2D, or rings with axial symmetry)."},
      {"Design/Material table", "", path,
       "A CSV file with the columns parameter, density, sound_speed and, optionally, attenuation."},
    {"Design/Expression", "", words,
     "tau(x, y, z) at cell centres: the start, or what is evaluated. The cloak's sound speed is "
     "the host's times exp(-tau); or tau is a table's parameter; or solid parts are where it is "
       "above 0. Blank: 0, but an optimization searches for its start."},
    {"Design/File", "", path,
     "A design.csv, from any mesh; for solid parts, a parts.csv or a DXF drawing. Replaces Expression."},
    {"Design/Random deviation", "0", number(0),
       "Adds white noise of this standard deviation to tau on each cell: to a start or an Expression, "
     "but not to a File that is evaluated."},
    {"Design/Lower bound", "", number(),
       "On tau. Bounds bind the optimizer; evaluate takes a design as it is. Blank: -0.5, or a table's "
       "first row."},
      {"Design/Upper bound", "", number(), "On tau. Blank: 0.5, or a table's last row."},
    {"Design/Lowest sound speed", "", positive, "Replaces Upper bound."},
    {"Design/Highest sound speed", "", positive, "Replaces Lower bound."},
    {"Design/Minimum feature size", "0", number(0),
     "The width of a filter that smooths the optimizer's design; 0 is no filter. For solid parts, "
     "the least width of parts and gaps; the optimizer keeps to 0.07 wavelengths (or an eighth of a thin cloak) or more anyway."},
    {"Design/Part height", "", positive,
     "Of the solid parts in parts.stl. Blank: half the shortest wavelength.", free},
    {"Design/Two materials", "false", yes_no,
     "Only the two bounds may remain. Their regions are exported for fabrication."},
    {"Design/Threshold stages", "7", integer(1, 12),
     "Stages that share the iterations for two materials. Each doubles the threshold's sharpness."},
    {"Design/Attenuation", "0", number(0, 10),
     "The attenuation eta of the cloak's material, whose wavenumber is multiplied by 1 + i eta. The "
     "loss factor of its modulus is about 2 eta."},

    {"Optimizer/Method", "quasi-Newton", choice("quasi-Newton|Newton-CG"),
     "L-BFGS with a Gauss-Newton preconditioner, or the published inexact Newton method."},
    {"Optimizer/Iterations", "", integer(0, 1000000),
     "On each mesh. Blank: 40 for quasi-Newton and 10 for Newton-CG; for two materials, 30 and 5 "
     "a stage; for solid parts, 260 in all.", free},
    {"Optimizer/Starts", "", integer(1, 200),
     "How many starts the search tries; a given design is one of them. Blank: 6 in 2D and 4 in 3D, "
     "but 1 with a given design, solid parts, Newton-CG or no iterations."},
    {"Optimizer/Tolerance", "", number(0, 1),
     "Stop when the gradient has fallen to this fraction of the first. Blank: 1e-4 for "
     "quasi-Newton, 1e-2 for Newton-CG.", free},
    {"Optimizer/Step limit", "", positive,
       "The most that one step changes tau. Blank: 0.1 for quasi-Newton, 0.25 for Newton-CG, and for "
       "a table that share of the bounds' range. For solid "
     "parts, the most that a round moves an edge, over the feature size."},
    {"Optimizer/CG iterations", "10", integer(1, 10000), "In each step of Newton-CG."},
    {"Optimizer/Backtracking steps", "10", integer(1, 60), "Trials in each line search."},
    {"Optimizer/Early iterations", "35", integer(0, 1000000),
     "For so long the quadratic objective follows only the leading third of its eigenvectors, "
     "and updates the other eigenvalues once. Final results always use them all."},
      {"Optimizer/Pairs", "30", integer(1, 1000), "The steps that L-BFGS remembers."},
    {"Optimizer/Preconditioner rank", "1500", integer(0, 10000),
     "The most columns in the Gauss-Newton factor. 0 gives plain L-BFGS."},

    {"Solver/Method", "direct", choice("direct|block direct|block iterative|MUMPS"),
     "direct factorizes the complex symmetric matrix: by Cloak's own fronts for a plane mesh on one "
     "rank a group, and otherwise by MUMPS. MUMPS always uses that library. The block methods solve "
     "the real 2 x 2 system through Amesos or Belos.", free},
    {"Solver/Ranks per group", "", integer(1, 1000000),
     "Ranks that share one mesh; groups share out waves, samples and columns. Blank: the fewest "
     "that the memory allows, and all for block iterative.", free},
    {"Solver/Memory limit", "0", number(0),
     "Gigabytes a rank, if less than its share of the node or the job. 0 is no further limit.",
     free},
    {"Solver/Tolerance", "1e-10", number(1e-14, 1e-2),
     "The relative residual of block iterative, and of solves with low-rank factors.", free},
    {"Solver/Iterations", "1000", integer(1, 100000), "The most steps of block iterative.", free},
    {"Solver/Low-rank tolerance", "0", number(0, 1e-2),
     "Above 0, direct compresses its factors to this accuracy (try 1e-6 in 3D) and refines each "
     "solution.", free},
    {"Solver/Sample tolerance", "1e-4", number(1e-14, 1e-2),
     "The relative size of the last update of a sample's field."},
    {"Solver/Sample iterations", "40", integer(0, 1000),
     "Steps after which a sample gets a factorization of its own. With 0, every sample does.",
     free},

    {"Validation/Samples", "0", integer(0, 10000000),
     "Fresh Monte Carlo samples at the final design.", free},
    {"Validation/Threshold", "", number(0), "Report the probability that Q exceeds this.", free},

    {"Sweep/Frequencies", "", words,
     "Try the final design at these: a list, or start:step:end. Blank: those of the design.", free},
    {"Sweep/Angles", "", words,
     "Likewise for plane waves, in degrees. With both blank there is no sweep.", free},
  };
    // clang-format on
    return all;
  }
} // namespace cloak
