#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/formats/gmsh_file.h>
#include <cloak/mesh/mesh_groups.h>
#include <cloak/mesh/mesh_pml.h>
#include <cloak/mesh/mesh_walls.h>

namespace cloak
{
  namespace
  {
    /// Format 2.2 lists an element once for each physical group that holds it.
    void merge_repeated_elements(ElementMesh &mesh)
    {
      std::map<std::vector<int>, int> known;
      std::vector<Element> unique;
      for (Element &element : mesh.elements)
      {
        const auto [entry, is_new] = known.emplace(element.nodes, count(unique));
        if (is_new)
          unique.push_back(std::move(element));
        else
          for (const int tag : element.physical_tags)
            unique[entry->second].physical_tags.push_back(tag);
      }
      mesh.elements = std::move(unique);
    }

    /// Moves a mesh from its coordinate plane to that of x and y. Returns the axis that it lacks.
    int flatten(ElementMesh &mesh, const std::string &path)
    {
      Box box;
      for (const Element &element : mesh.elements)
        for (const int node : element.nodes)
          box.include(mesh.nodes[node]);
      const Point extent = box.extent();
      const int normal =
        static_cast<int>(std::min_element(extent.begin(), extent.end()) - extent.begin());
      // Many programs round coordinates to single precision, or to six digits.
      if (extent[normal] > 1e-5 * (norm(extent) + std::abs(box.lower[normal])))
        throw InputError(path + ": the surface mesh does not lie in a plane of constant x, y or z. "
                                "Draw it in x and y, or mesh the volume.");
      for (Point &node : mesh.nodes)
        node = {node[normal == 0 ? 1 : 0], node[normal == 2 ? 1 : 2]};
      return normal;
    }

    class ImportedMesh : public Geometry
    {
    public:
      ImportedMesh(const GeometrySettings &settings, const ResolutionRequest &request)
        : dimension(settings.dimension)
      {
        SurveyedMesh surveyed(read(settings.mesh_file), settings.mesh_file, settings.ground);
        const RegionGroups groups(surveyed, settings);
        check_joined(surveyed, understood);
        check_outer_boundary(surveyed);
        assign_walls(surveyed, settings, understood);
        mesh = cut_along_walls(surveyed);
        mesh.domain = place_pml(surveyed, settings.pml_thickness, request.wavelength,
                                groups.contents(), understood);
        groups.account(understood);
        named = groups.named_regions();
        account_for_boundaries(
          surveyed, settings, std::count(mesh.regions.begin(), mesh.regions.end(), Region::pml) > 0,
          groups.contents(), understood);

        choose_degree_and_sizes(request);
        mesh.fluid_sizes = fluid_cell_sizes(
          settings.fluids,
          request.given.cells_per_wavelength
            ? mesh.host_size
            : std::max(chosen.host_size, longest_over_typical * request.wavelength /
                                           host_cells_needed(dimension, chosen.degree)));
        describe_domain(settings.pml_thickness);
        strengthen_pml(request, cells_across_pml(mesh, mesh.host_size));
        for (int c = 0; c < mesh.n_cells(); ++c)
          if (mesh.regions[c] == Region::host || mesh.regions[c] == Region::pml)
            mesh.regions[c] = mesh.domain.beyond(mesh.domain.observed, mesh.cell_centre(c)) > 0
                                ? Region::pml
                                : Region::host;
        measure_height();
      }

      CellCounts expected_cells() const override
      {
        CellCounts counts;
        for (int c = 0; c < mesh.n_cells(); ++c)
        {
          if (mesh.is_solid(mesh.regions[c]))
            continue;
          const bool in_cloak = mesh.regions[c] == Region::cloak;
          const double levels =
            std::ceil(std::log2(mesh.longest_edge(c) / mesh.size_in(mesh.regions[c])));
          const double cells = std::exp2(dimension * std::max(0., levels));
          counts.all += cells;
          counts.cloak += in_cloak ? cells : 0;
        }
        return counts;
      }

      CoarseMesh make_mesh() const override { return mesh; }

    private:
      ElementMesh read(const std::string &path)
      {
        ElementMesh file = read_gmsh_file(path);
        if (file.dimension != dimension)
          throw InputError(
            text(path, ": the mesh has ", file.dimension, " dimensions. ",
                 dimension == 3 ? "Set Dimension = 2, or revolve it with Geometry/Symmetry = axial."
                                : "Set Dimension = 3 without symmetry: Geometry/Symmetry = axial "
                                  "needs a plane one."));
        merge_repeated_elements(file);
        understood.notes.push_back(text("Mesh ", path, ": ", file.elements.size(),
                                        " elements of order ", file.order,
                                        file.order > 2 ? ", taken to the second" : ""));
        if (const int normal = dimension == 2 ? flatten(file, path) : 2; normal != 2)
          understood.notes.push_back(text("  It lies in the plane of ", "yx"[normal],
                                          " and z: its axes ", "yx"[normal],
                                          " and z are taken as x and y"));
        return file;
      }

      void measure_height()
      {
        for (int k = 0; k < count(mesh.corners); ++k)
          if (const Region region = mesh.regions[k >> dimension];
              region != Region::host && region != Region::pml)
            highest = std::max(highest, mesh.vertices[mesh.corners[k]][1]);
        for (const auto &[face, id] : mesh.boundary_ids)
          highest = std::max({highest, mesh.vertices[face[2]][1], mesh.vertices[face[3]][1]});
      }

      void choose_degree_and_sizes(const ResolutionRequest &request)
      {
        const DiscretizationSettings &given = request.given;
        if (given.cells_per_wavelength)
          mesh.cloak_size = mesh.host_size = request.wavelength / *given.cells_per_wavelength;
        if (given.cloak_cells_per_wavelength)
          mesh.cloak_size = request.wavelength / *given.cloak_cells_per_wavelength;
        for (int c = 0; c < mesh.n_cells(); ++c)
        {
          const bool in_cloak = mesh.regions[c] == Region::cloak;
          double &size = in_cloak ? chosen.cloak_size : chosen.host_size;
          size = std::max(
            size, std::min(mesh.longest_edge(c), in_cloak ? mesh.cloak_size : mesh.host_size));
        }
        const double cells_per_wavelength =
          longest_over_typical * request.wavelength / std::max(chosen.host_size, chosen.cloak_size);
        chosen.degree = 2;
        while (chosen.degree < 4 &&
               cells_per_wavelength < (request.is_precise
                                         ? 2 * precise_cells_needed(chosen.degree)
                                         : host_cells_needed(dimension, chosen.degree)))
          ++chosen.degree;
        chosen.degree = given.degree.value_or(chosen.degree);

        // The user's cells may be too coarse even for the host, which is theirs to mend.
        chosen.cloak_size /= longest_over_typical;
        if (resolved_slowness(dimension, given.degree.value_or(4),
                              request.wavelength / chosen.cloak_size) >= 1)
          follow_material(request, dimension, chosen.cloak_size, chosen);
        if (chosen.cloak_halvings > 0)
          mesh.cloak_size =
            std::ldexp(longest_over_typical * chosen.cloak_size, -chosen.cloak_halvings);
      }

      void describe_domain(const std::optional<double> given_thickness)
      {
        const Domain &domain = mesh.domain;
        if (const auto common = common_pml_thickness(domain))
          chosen.pml_thickness = given_thickness.value_or(*common);
        understood.notes.push_back(
          domain.is_round
            ? text("  It is round, and observed to a radius of ", rounded_text(domain.half_width()),
                   " about ", point_text(domain.centre(), dimension))
            : text("  The observed box reaches from ", point_text(domain.observed.lower, dimension),
                   " to ", point_text(domain.observed.upper, dimension)));
        if (domain.has_floor())
          understood.notes.push_back("  The ground is its side y = " +
                                     rounded_text(domain.ground_level()));
      }

      /// Too few cells reflect. So do any that are not aligned with the box, once the wave is
      /// longer than the mesh: the stretching is then so strong that they lock.
      void strengthen_pml(const ResolutionRequest &request, const double cells_across)
      {
        constexpr double least_unknowns_across = 4;
        const double half_width = -mesh.domain.beyond(
          mesh.domain.outer, mesh.domain.with_image(mesh.domain.outer).centre());
        const bool is_thin = cells_across * chosen.degree < least_unknowns_across;
        if (!is_thin && std::max(request.wavelength, request.longest_wavelength) < 2 * half_width)
          return;
        GeometrySettings plain;
        plain.dimension = dimension;
        const Resolution layers = choose_resolution(
          {{chosen.degree, {}, {}}, request.wavelength, HUGE_VAL, request.longest_wavelength},
          plain, half_width / 1.5);
        add_pml_layers(mesh, *layers.pml_thickness, static_cast<int>(layers.pml_cells));
        understood.notes.push_back(text(
          "  ",
          is_thin
            ? "Its PML thickness has only " + rounded_text(cells_across, 2) + " cells across it"
            : "The wave is longer than the mesh",
          ", so a PML of ", layers.pml_cells, " cells is added outside it"));
      }

      int dimension;

      CoarseMesh mesh;
    };
  } // namespace

  std::unique_ptr<Geometry> make_imported_mesh(const GeometrySettings &settings,
                                               const ResolutionRequest &request)
  {
    return std::make_unique<ImportedMesh>(settings, request);
  }
} // namespace cloak
