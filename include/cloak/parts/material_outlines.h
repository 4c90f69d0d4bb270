// The border between two materials in 2D, as smooth outlines in place of cells.
#pragma once

#include <cloak/design/graded_map.h>
#include <cloak/parts/edge_map.h>

namespace cloak
{
  /// Makes and cleans the outlines of the upper bound's material. They reach past the cloak, so
  /// that they share no edge with it. Every rank has them whole. The constructor and of_cells() are
  /// collective on the group.
  class MaterialOutlines
  {
  public:
    MaterialOutlines(const Discretization &space, Polygons cloak_region,
                     const DesignSettings &design);

    /// Returns the outlines of a two-valued τ. The material keeps its area, and loses its specks.
    Polygons of_cells(const Vector &tau) const;
    /// Returns the outlines without crossings and specks, and with evenly spaced corners.
    Polygons cleaned(const Polygons &outlines) const;
    /// Returns the outlines as they are exported, with just enough corners.
    Polygons drawing(const Polygons &outlines) const;

    const Polygons cloak;
    /// The widths of a typical cell and of the smallest island.
    const double cell;
    const double feature;

  private:
    const Discretization &discretization;
    double middle;
  };

  /// Moves those outlines a little. A cell has about the share of each material that they give it.
  class MaterialEdgeMap : public DesignMap
  {
  public:
    MaterialEdgeMap(const Discretization &space, const MaterialField &cell_material,
                    const DesignSettings &design, const Polygons &outlines, double feature,
                    double limit);

    SearchSpace search_space() const override { return edges.search_space(); }
    Vector material(const Vector &x) override;
    Matrix pull_back(const Matrix &loads) const override;

    Polygons outlines(const Vector &x) const { return edges.outlines(x); }

  private:
    EdgeMap edges;
    const MaterialField &at_points;
    double lower;
    double range;
    Vector widths;
    Vector slopes;
  };
} // namespace cloak
