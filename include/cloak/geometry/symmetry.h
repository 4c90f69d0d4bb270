#pragma once

#include <cloak/formats/findings.h>
#include <cloak/geometry/polygons.h>

namespace cloak
{
  struct Domain;

  /// Describes how the mesh represents the space in which the waves travel. This base class is the
  /// case without symmetry, where the two are the same. With axial symmetry the mesh covers the
  /// upper half-plane, which is revolved about the x axis.
  class Symmetry
  {
  public:
    static const Symmetry &none();
    static const Symmetry &axial();
    virtual ~Symmetry() = default;

    virtual int space_dimension(const int mesh_dimension) const { return mesh_dimension; }
    /// Returns the factor from a measure in the mesh to one in space: 2πy with axial symmetry.
    virtual double weight(const Point & /*x*/) const { return 1; }
    /// Returns the curvature of the path along which a point of the mesh sweeps through space.
    virtual double hoop_curvature(const Point & /*x*/) const { return 0; }
    /// Returns how far from the axis the harmonics must represent an incident wave, for a scatterer
    /// of that height. With 0 the wave is not split into harmonics.
    virtual double ring_radius(double /*height*/) const { return 0; }
    /// Returns by how many degrees a body's surface bends in space, at a corner on the mesh's lower
    /// edge where its outline turns by `turn`. On a floor the mirror image takes the corner away.
    virtual double bend_at_foot(double /*turn*/) const { return 0; }

    /// These return the whole section through the space for a part of the mesh.
    virtual Box section(const Box &box) const { return box; }
    virtual Polygons section(const Polygons &region) const { return region; }
    /// Returns the part of a given section that the mesh covers. The setting `key` gave the
    /// section.
    virtual Polygons meshed_part(const Polygons &region, const Domain & /*domain*/,
                                 const std::string & /*key*/, Findings & /*findings*/) const
    {
      return region;
    }

    /// Returns the words that follow "3D" in a message, such as " with axial symmetry".
    virtual std::string description() const { return ""; }
    /// Returns the word for the solid that one outline stands for.
    virtual std::string part_name() const { return "part"; }
  };
} // namespace cloak
