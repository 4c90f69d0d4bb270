#include <cloak/wave/exterior.h>
#include <cloak/wave/harmonics.h>

namespace cloak
{
  Exterior::Exterior(const Discretization &discretization, Physics wave_physics,
                     const double frequency, std::vector<Source> all_sources,
                     std::shared_ptr<const SparseMatrix> goal_matrix, const int fewest_harmonics)
    : space(discretization), physics(std::move(wave_physics)), sources(std::move(all_sources)),
      wavenumber(2 * pi * frequency / physics.exterior.sound_speed),
      n_harmonics(
        std::max(fewest_harmonics, count_harmonics(sources, wavenumber, physics.exterior))),
      observation(std::move(goal_matrix)), bare(std::make_shared<HarmonicMatrix>())
  {
    add_fluid_terms(space, physics.exterior, wavenumber, n_harmonics, terms);
    add_wall_terms(space, physics, wavenumber, terms);
    add_solid_terms(space, physics, wavenumber, n_harmonics, terms);

    std::vector<bool> is_fixed(space.layout()->rows());
    for (const auto &term : terms)
      term->constrain(is_fixed);
    const auto assemble = [&](const HarmonicPart part, SparseMatrix HarmonicMatrix::*matrix)
    {
      unknowns.push_back(std::make_shared<Unknowns>(space.layout(), is_fixed));
      *bare.*matrix = {space.pattern(), true};
      for (const auto &term : terms)
        term->add_matrix(part, *bare.*matrix);
    };
    assemble(HarmonicPart::plain, &HarmonicMatrix::plain);
    if (n_harmonics == 1)
      return;
    for (const auto &[row, id] : space.wall_rows())
      is_fixed[row] = is_fixed[row] || id == ground_boundary;
    assemble(HarmonicPart::around, &HarmonicMatrix::around);
  }
} // namespace cloak
