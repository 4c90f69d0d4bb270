#pragma once

#include <cloak/formats/findings.h>
#include <cloak/geometry/plane_regions.h>
#include <cloak/mesh/coarse_mesh.h>
#include <cloak/mesh/resolution.h>

#include <memory>

namespace cloak
{
  /// The numbers of cells in the cloak and in the whole mesh. An estimate may not fit into an int.
  struct CellCounts
  {
    double cloak = 0;
    double all = 0;
    /// The number of the design's cells along an edge of each cell in the cloak.
    int subdivisions = 1;
    bool is_tight = false;

    CellCounts times(const double factor) const
    {
      return {factor * cloak, factor * all, subdivisions, is_tight};
    }
  };

  /// A checked shape, with the resolution for it. Making one is quick, so that a problem too large
  /// for the memory can be refused before it is meshed. None of its functions is collective.
  class Geometry
  {
  public:
    virtual ~Geometry() = default;

    virtual CellCounts expected_cells() const = 0;
    virtual CoarseMesh make_mesh() const = 0;

    const Resolution &resolution() const { return chosen; }
    const Findings &findings() const { return understood; }

    /// Returns the regions that the user has named, as outlines or as groups of a mesh.
    const std::vector<PlaneRegion> &named_regions() const { return named; }

    /// Returns the largest y of anything that scatters.
    double height() const { return highest; }

  protected:
    double highest = 0;
    Resolution chosen;
    Findings understood;
    std::vector<PlaneRegion> named;
  };

  std::unique_ptr<Geometry> make_ball(const GeometrySettings &settings,
                                      const ResolutionRequest &request);
  std::unique_ptr<Geometry> make_outlined_bodies(const GeometrySettings &settings,
                                                 const ResolutionRequest &request);
  std::unique_ptr<Geometry> make_imported_mesh(const GeometrySettings &settings,
                                               const ResolutionRequest &request);
  std::unique_ptr<Geometry> make_surface_body(const GeometrySettings &settings,
                                              const ResolutionRequest &request);

  inline std::unique_ptr<Geometry> make_geometry(const GeometrySettings &settings,
                                                 const ResolutionRequest &request)
  {
    switch (settings.shape)
    {
      case Shape::outline:
        return make_outlined_bodies(settings, request);
      case Shape::mesh:
        return make_imported_mesh(settings, request);
      case Shape::surface:
        return make_surface_body(settings, request);
      default:
        return make_ball(settings, request);
    }
  }
} // namespace cloak
