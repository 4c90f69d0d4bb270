#include <cloak/base/errors.h>
#include <cloak/formats/stl_file.h>
#include <cloak/formats/table_row.h>
#include <cloak/geometry/geometry_settings.h>
#include <cloak/parameters/parameter_lists.h>

namespace cloak
{
  void GeometrySettings::declare_parameters(ParameterValues &values)
  {
    const Pattern positive = Pattern::above(0);
    values.add_parameter("Dimension", &space_dimension, Pattern::integer(2, 3),
                         "The number of space dimensions.");
    values.add_choice("Geometry/Length unit", &unit,
                      {{"", {}},
                       {"m", {"m", 1}},
                       {"cm", {"cm", 0.01}},
                       {"mm", {"mm", 0.001}},
                       {"in", {"in", 0.0254}}},
                      "The unit of all lengths. It labels the output, and converts a drawing or a "
                      "table that states its own unit.",
                      OnRestart::free);
    values.add_choice(
      "Geometry/Symmetry", &symmetry, {{"none", &Symmetry::none()}, {"axial", &Symmetry::axial()}},
      "With axial and Dimension = 3, the geometry, the design and the error are given in the "
      "half-plane y >= 0 and revolved about the x axis. Waves may come from any angle.");
    values.add_choice("Geometry/Shape", &shape,
                      {{"ball", Shape::ball},
                       {"outline", Shape::outline},
                       {"mesh", Shape::mesh},
                       {"surface", Shape::surface}},
                      "A disk or ball in a concentric cloak, bodies from outline files (2D or "
                      "axial), a Gmsh mesh, or bodies from an STL surface (3D).");
    values.add_parameter(
      "Geometry/Obstacle radius", &obstacle_radius, Pattern::number(0),
      "The radius of the ball, in any unit of length. With 0 there is no obstacle.");
    values.add_parameter(
      "Geometry/Cloak radius", &cloak_radius, positive,
      "The outer radius of the ball's cloak, or of a round cloak around an outline or a surface.");
    values.add_parameter(
      "Geometry/Half width", &half_width, positive,
      "Half the width of the observed box, which is centred on the obstacle. With axial symmetry "
      "it is the radius and half the length of a cylinder. A mesh does not use it. Unless it is "
      "given, Task = scatter chooses its own, and so does a rectangle or a drawn cloak for a "
      "wavelength below 0.2 or above 5.");
    values.add_parameter(
      "Geometry/PML thickness", &pml_thickness, positive,
      "The thickness of the absorbing layer outside that box; for a mesh, inward from its bounding "
      "box. Blank: chosen from the wavelength and the geometry.");
    values.add_choice(
      "Geometry/Ground", &ground,
      {{"none", Ground::none},
       {"sound-hard", Ground::sound_hard},
       {"sound-soft", Ground::sound_soft}},
      "A floor on the line y = 0, or on a mesh's lowest side (2D). The fluid lies above it.");
    values.declare_entry("Geometry/Outline files", "", Pattern::paths(),
                         "The files with the bodies' outlines, separated by commas. Each is a list "
                         "of points or a DXF drawing.");
    values.add_parameter("Geometry/Outline scale", &outline_scale, positive,
                         "A factor for the coordinates in the outline files or the surface file.");
    values.add_parameter("Geometry/Cloak thickness", &cloak_thickness, positive,
                         "The thickness of the cloak around an outline or a surface.");
    values.add_choice("Geometry/Cloak shape", &cloak_shape,
                      {{"offset", CloakShape::offset},
                       {"circle", CloakShape::circle},
                       {"rectangle", CloakShape::rectangle},
                       {"drawn", CloakShape::drawn}},
                      "Whether the cloak follows an outline or a surface at Cloak thickness, or is "
                      "a circle or ball of Cloak radius. In 2D and about an axis it may also be "
                      "the rectangle of Cloak box, "
                      "or be drawn on the layers that Cloak regions names.");
    values.declare_entry("Geometry/Cloak box", "", Pattern::text(),
                         "Two opposite corners of a rectangular cloak, as in -1.5, -1; 1.5, 1. The "
                         "obstacle and any keep-outs are cut out of it.");
    values.add_parameter(
      "Geometry/Surface file", &surface_file, Pattern::path(),
      text("The closed surface of the obstacle as an STL file, text or binary, of at most ",
           most_facets, " facets."));
    values.add_parameter("Geometry/Mesh file", &mesh_file, Pattern::path(),
                         "A Gmsh mesh in format 2.2 or 4.1.");
    values.declare_entry("Geometry/Cloak regions", "cloak", Pattern::text(),
                         "The physical names or tags of the mesh's cloak, or entity tags if the "
                         "file has no groups. For a drawn cloak, its layers or outline files.");
  }

  void GeometrySettings::parse_parameters(const ParameterValues &values)
  {
    outline_files = values.paths("Geometry/Outline files");
    cloak_regions = split_cells(values.text_of("Geometry/Cloak regions"), ',');
    if (ground != Ground::none && space_dimension != 2)
      values.refuse("Geometry/Ground", "a ground is supported only with Dimension = 2.");
    dimension = space_dimension;
    if (symmetry == &Symmetry::axial())
    {
      if (space_dimension != 3)
        values.refuse("Geometry/Symmetry", "a body of revolution needs Dimension = 3.");
      dimension = 2;
      ground = Ground::axis;
    }
    if (is_bare && !values.is_given("Geometry/Half width"))
      half_width = 0;

    parse_cloak_shape(values);
    if (shape == Shape::ball && is_bare)
    {
      if (obstacle_radius == 0)
        values.refuse("Geometry/Obstacle radius", "Task = scatter needs an obstacle.");
      if (half_width > 0 && half_width <= obstacle_radius)
        values.refuse("Geometry/Half width", "the obstacle reaches the PML. Leave this out.");
    }
    else if (shape == Shape::ball && !has_placed_cloak())
    {
      if (cloak_radius <= obstacle_radius)
        values.refuse_either("Geometry/Cloak radius", "Geometry/Obstacle radius",
                             text("Cloak radius (", cloak_radius,
                                  ") must be larger than Obstacle radius (", obstacle_radius,
                                  ")."));
      if (half_width <= cloak_radius)
        values.refuse_either("Geometry/Half width", "Geometry/Cloak radius",
                             text("the cloak reaches the PML: Half width (", half_width,
                                  ") must be larger than Cloak radius (", cloak_radius, ")."));
    }
    if (shape == Shape::surface && dimension != 3)
      values.refuse("Geometry/Shape", "a surface needs Dimension = 3, without Geometry/Symmetry.");
    if (shape == Shape::outline && dimension != 2)
      values.refuse("Geometry/Shape", "outlines are two-dimensional. For a body in 3D, use Shape = "
                                      "mesh, or revolve the outline with Symmetry = axial.");
    for (const auto &[reader, name, key] :
         {std::tuple(Shape::outline, "outline", "Geometry/Outline files"),
          {Shape::mesh, "mesh", "Geometry/Mesh file"},
          {Shape::surface, "surface", "Geometry/Surface file"}})
    {
      if (shape == reader && !values.is_given(key) && cloak_shape != CloakShape::rectangle)
        values.refuse("Geometry/Shape", text("this needs ", key, "."));
      if (shape != reader && values.is_given(key))
        values.refuse(
          key, text("this is read only with Shape = ", name, ". Set that, or leave this blank."));
    }
    if (shape == Shape::outline)
      obstacle_radius = 0;
    else if (has_placed_cloak())
      shape = Shape::outline;
  }

  void GeometrySettings::parse_cloak_shape(const ParameterValues &values)
  {
    const std::string key = "Geometry/Cloak shape";
    const std::string box_key = "Geometry/Cloak box";
    if (has_placed_cloak() && (dimension != 2 || shape == Shape::mesh))
      values.refuse(key, "this is for a ball or outlines, in 2D or about an axis. A mesh names its "
                         "cloak in Geometry/Cloak regions.");
    if (cloak_shape == CloakShape::drawn && shape != Shape::outline)
      values.refuse(
        key, "a drawn cloak needs Shape = outline, with its drawing among the Outline files.");
    if (cloak_shape != CloakShape::rectangle)
    {
      if (values.is_given(box_key))
        values.refuse(
          box_key,
          "this is read only with Cloak shape = rectangle. Set that, or leave this blank.");
      return;
    }
    const std::vector<Point> corners = read_points(values, box_key, 2, 2);
    if (corners.size() != 2)
      values.refuse_either(
        box_key, key,
        "a rectangle needs two opposite corners as Geometry/Cloak box, as in -1.5, -1; 1.5, 1.");
    cloak_box = bounding_box(corners);
    if (!(cloak_box.extent().head<2>().minCoeff() > 1e-6 * norm(cloak_box.extent())))
      values.refuse(box_key, "the rectangle is empty. Its corners must differ in both x and y.");
  }
} // namespace cloak
