#pragma once

#include <cloak/wave/observation.h>
#include <cloak/wave/operator_term.h>

namespace cloak
{
  /// Green's formula on the surface Γ at which the host meets the cloak, other fluids and walls.
  /// With n pointing out of the host, a receiver whose own wave is g hears ∮ (g ∂ₙu - u ∂ₙg) of a
  /// scattered field u. Nothing in that depends on the design, so each receiver is one dense row.
  ///
  /// The field's own gradient would be too inaccurate. So the first term is the host's form
  /// ∫ ∇u·∇v - k²uv, for the function v that interpolates g on Γ and is zero at all other nodes.
  class InnerBoundary
  {
  public:
    /// Collective on the group.
    InnerBoundary(const Discretization &space, const MediumSettings &medium, double wavenumber,
                  int harmonic);

    /// Returns a reading for each receiver's wave.
    DenseRows rows_for(const IncidentWaves &receivers) const;

    /// Returns each point's distance from Γ, in widths of the faces there. The formula needs about
    /// half of one. Collective on the group.
    Vector clearances(const std::vector<Point> &positions) const;

  private:
    /// The strengths of some emitters, as combinations of the values at one cell's nodes.
    struct Patch
    {
      /// These are indices into `rows` and `emitters`.
      std::vector<int> places;
      std::vector<int> emitters;
      /// This has a row for each place and a column for each emitter.
      MultiVector weights;
    };

    void add_dipoles(const Discretization &space, const FaceRule &rule);
    void add_monopoles(const Discretization &space, const MediumSettings &medium, double wavenumber,
                       int harmonic, const Matrix &is_on_boundary);
    void number_rows();

    Communicator group;
    std::vector<int> rows;
    std::vector<Emitter> emitters;
    /// The width of the face at each dipole. The dipoles come first among the emitters.
    std::vector<double> face_widths;
    std::vector<Patch> patches;
  };
} // namespace cloak
