#include <cloak/input/numbers.h>
#include <cloak/input/text_file.h>
#include <cloak/mesh/element_splitting.h>
#include <cloak/mesh/geometry.h>
#include <cloak/parallel/errors.h>

#include <numeric>
#include <set>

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

    /// The regions that a user can name: physical groups or, where the file has none, entities.
    class NamedRegions
    {
    public:
      explicit NamedRegions(const ElementMesh &elements) : mesh(elements)
      {
        has_groups = std::any_of(mesh.elements.begin(), mesh.elements.end(),
                                 [](const Element &e) { return !e.physical_tags.empty(); });
        for (const Element &element : mesh.elements)
          for (const int tag : tags_of(element))
            ++sizes[tag];
      }

      /// Which elements have that name or tag.
      std::vector<bool> find(const std::string &name) const
      {
        std::set<int> wanted;
        for (const auto &[tag, size] : sizes)
          if (folded(name_of(tag)) == folded(name) && !name.empty())
            wanted.insert(tag);
        for (const auto &[tag, size] : sizes)
          if (wanted.empty() && parse_number(name) == 1. * tag)
            wanted.insert(tag);
        std::vector<bool> found(mesh.elements.size());
        for (int e = 0; e < count(found); ++e)
          for (const int tag : tags_of(mesh.elements[e]))
            found[e] = found[e] || wanted.count(tag) > 0;
        return found;
      }

      std::string list() const
      {
        constexpr int most_listed = 40;
        std::string words = has_groups ? "physical groups" : "entities (it has no physical groups)";
        int n = 0;
        for (const auto &[tag, size] : sizes)
          if (++n <= most_listed)
            words += text(n == 1 ? " " : ", ", tag,
                          name_of(tag).empty() ? "" : " " + excerpt(name_of(tag)), " (", size,
                          " elements)");
        return words + (n > most_listed ? ", ..." : "");
      }

    private:
      std::vector<int> tags_of(const Element &element) const
      {
        return has_groups ? element.physical_tags : std::vector<int>{element.entity};
      }
      std::string name_of(const int tag) const
      {
        return has_groups && mesh.physical_names.count(tag) > 0 ? mesh.physical_names.at(tag) : "";
      }

      const ElementMesh &mesh;
      bool has_groups = false;
      std::map<int, int> sizes;
    };

    class ImportedMesh : public Geometry
    {
    public:
      ImportedMesh(const GeometrySettings &settings, const ResolutionRequest &request)
        : path(settings.mesh_file), dimension(settings.dimension)
      {
        ElementMesh elements = read_gmsh_file(path);
        if (elements.dimension != dimension)
          throw InputError(text(path, ": the mesh has ", elements.dimension,
                                " dimensions. Set Dimension = ", elements.dimension, "."));
        merge_repeated_elements(elements);
        if (dimension == 2)
          flatten(elements);
        const NamedRegions named(elements);
        contents = "The mesh has the " + named.list() + ".";
        mesh = to_coarse_mesh(elements,
                              regions_of(named, settings.cloak_regions, count(elements.elements)),
                              false, path);
        place_pml(settings.pml_thickness, request.wavelength);
        choose_degree_and_sizes(request);
        understood.push_back(text("Mesh ", path, ": ", elements.elements.size(), " elements give ",
                                  mesh.n_cells(), " cells. ", contents));
      }

      CellCounts expected_cells() const override
      {
        CellCounts counts;
        for (int c = 0; c < mesh.n_cells(); ++c)
        {
          const bool in_cloak = mesh.regions[c] == Region::cloak;
          const double levels = std::ceil(
            std::log2(mesh.longest_edge(c) / (in_cloak ? mesh.cloak_size : mesh.host_size)));
          const double cells = std::exp2(dimension * std::max(0., levels));
          counts.all += cells;
          counts.cloak += in_cloak ? cells : 0;
        }
        return counts;
      }

      CoarseMesh make_mesh() const override { return mesh; }

    private:
      void flatten(ElementMesh &elements) const
      {
        Box box;
        for (const Element &element : elements.elements)
          for (const int node : element.nodes)
            box.include(elements.nodes[node]);
        if (box.extent()[2] > 1e-8 * norm(box.extent()))
          throw InputError(path + ": the surface mesh does not lie in a plane of constant z. Draw "
                                  "it in x and y, or mesh the volume.");
        for (Point &node : elements.nodes)
          node[2] = 0;
      }

      std::vector<Region> regions_of(const NamedRegions &named,
                                     const std::vector<std::string> &cloak_names,
                                     const int n_elements) const
      {
        std::vector<Region> regions(n_elements, Region::host);
        const auto mark = [&](const std::string &name, const Region region)
        {
          const std::vector<bool> found = named.find(name);
          for (int e = 0; e < n_elements; ++e)
            regions[e] = found[e] ? region : regions[e];
          return std::count(found.begin(), found.end(), true) > 0;
        };
        mark("pml", Region::pml);
        for (const std::string &name :
             cloak_names.empty() ? std::vector<std::string>{""} : cloak_names)
          if (!mark(name, Region::cloak))
            throw InputError(text("Geometry/Cloak regions: ", path, " has no region ",
                                  excerpt(name), " for the cloak. ", contents));
        return regions;
      }

      /// The vertices of the faces that only one cell has, apart from those on the bounding box.
      std::vector<Point> obstacle_vertices(const Domain &whole) const
      {
        std::map<std::array<int, 4>, int> faces;
        for (int c = 0; c < mesh.n_cells(); ++c)
          for (int face = 0; face < 2 * dimension; ++face)
          {
            std::array<int, 4> key{-1, -1, -1, -1};
            for (int v = 0, n = 0; v < mesh.corners_per_cell(); ++v)
              if ((v >> (face / 2) & 1) == face % 2)
                key[n++] = mesh.cell(c)[v];
            std::sort(key.begin(), key.end());
            if (++faces[key] > 2)
              throw InputError(text(path, ": elements overlap at ",
                                    point_text(mesh.vertices[key[3]], dimension),
                                    ". Mesh each part of the domain once."));
          }
        std::vector<Point> found;
        for (const auto &[key, n_cells] : faces)
        {
          if (n_cells == 2)
            continue;
          std::vector<Point> corners;
          for (const int vertex : key)
            if (vertex >= 0)
              corners.push_back(mesh.vertices[vertex]);
          if (!whole.is_outer_boundary(bounding_box(corners).centre()))
            found.insert(found.end(), corners.begin(), corners.end());
        }
        return found;
      }

      /// The bounding box less this is the observed one. A group called PML gives the default.
      void place_pml(const std::optional<double> given, const double wavelength)
      {
        const Domain whole{dimension, bounding_box(mesh.vertices), 0};
        std::vector<Point> scatterer = obstacle_vertices(whole);
        check_joined(scatterer);
        double untagged_depth = HUGE_VAL;
        for (int c = 0; c < mesh.n_cells(); ++c)
          for (int v = 0; v < mesh.corners_per_cell(); ++v)
          {
            const Point &vertex = mesh.vertices[mesh.cell(c)[v]];
            if (mesh.regions[c] == Region::cloak)
              scatterer.push_back(vertex);
            if (mesh.regions[c] != Region::pml)
              untagged_depth = std::min(untagged_depth, -whole.observed.excess(vertex, dimension));
          }
        const auto depth = [&](const Point &point)
        { return -whole.observed.excess(point, dimension); };
        const Point outermost =
          *std::min_element(scatterer.begin(), scatterer.end(),
                            [&](const Point &a, const Point &b) { return depth(a) < depth(b); });
        const double room = depth(outermost);
        const double tiny = 1e-5 * norm(whole.observed.extent());
        chosen.pml_thickness =
          given.value_or(untagged_depth > tiny ? untagged_depth : std::min(wavelength, room / 2));
        if (room <= chosen.pml_thickness + tiny)
          throw InputError(text("Geometry/PML thickness: ", path, " has no room for a PML",
                                room > tiny ? text(" of ", chosen.pml_thickness) : "",
                                ": the cloak or the obstacle comes within ", rounded_text(room),
                                " of the bounding box at ", point_text(outermost, dimension),
                                ". The mesh must fill a box, with host all around the cloak. ",
                                contents));
        mesh.domain = {dimension, whole.observed.grown(-chosen.pml_thickness, dimension),
                       chosen.pml_thickness};
        for (int c = 0; c < mesh.n_cells(); ++c)
          if (mesh.regions[c] != Region::cloak)
            mesh.regions[c] = mesh.domain.observed.excess(mesh.cell_centre(c), dimension) > 0
                                ? Region::pml
                                : Region::host;
      }

      /// Regions that were meshed apart would have a wall between them.
      void check_joined(const std::vector<Point> &obstacle) const
      {
        std::vector<int> leader(mesh.vertices.size());
        std::iota(leader.begin(), leader.end(), 0);
        const auto leader_of = [&](int vertex)
        {
          while (leader[vertex] != vertex)
            vertex = leader[vertex] = leader[leader[vertex]];
          return vertex;
        };
        for (int c = 0; c < mesh.n_cells(); ++c)
          for (int v = 1; v < mesh.corners_per_cell(); ++v)
            leader[leader_of(mesh.cell(c)[v])] = leader_of(mesh.cell(c)[0]);
        for (int vertex = 0; vertex < count(leader) && !obstacle.empty(); ++vertex)
          if (leader_of(vertex) != leader_of(0))
            throw InputError(text(path, ": the part at ",
                                  point_text(mesh.vertices[vertex], dimension),
                                  " shares no node with the rest. "
                                  "Join the regions, as with BooleanFragments or Coherence. ",
                                  contents));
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
        // The longest edge of an unstructured mesh overstates its cells by about a third.
        const double cells_per_wavelength =
          1.3 * request.wavelength / std::max(chosen.host_size, chosen.cloak_size);
        chosen.degree = 2;
        while (chosen.degree < 4 &&
               cells_per_wavelength < host_cells_needed(dimension, chosen.degree))
          ++chosen.degree;
        chosen.degree = given.degree.value_or(chosen.degree);
      }

      std::string path;
      int dimension;
      std::string contents;
      CoarseMesh mesh;
    };
  } // namespace

  std::unique_ptr<Geometry> make_imported_mesh(const GeometrySettings &settings,
                                               const ResolutionRequest &request)
  {
    return std::make_unique<ImportedMesh>(settings, request);
  }
} // namespace cloak
