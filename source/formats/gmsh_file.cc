#include "gmsh_scanner.h"

#include <cloak/base/dense.h>
#include <cloak/formats/file_format.h>
#include <cloak/formats/gmsh_file.h>
#include <cloak/formats/text_file.h>

#include <unordered_map>

namespace cloak
{
  namespace
  {
    constexpr std::size_t largest_mesh_file = std::size_t(1) << 31U;

    /// Returns two digits for each edge, in Gmsh's order: the corners that the edge joins.
    std::string_view edges_of(const ElementShape shape)
    {
      constexpr std::array<std::string_view, 8> by_shape{"",
                                                         "01",
                                                         "011220",
                                                         "01122330",
                                                         "011220303231",
                                                         "010304121523263745475667",
                                                         "010203121425343545",
                                                         "0103041214232434"};
      return by_shape[static_cast<int>(shape)];
    }

    class Parser
    {
    public:
      Parser(const std::string_view bytes, const std::string &path) : in(bytes, path) {}

      ElementMesh parse()
      {
        in.skip_past("$MeshFormat");
        read_format();
        for (std::string_view word = in.word(); !word.empty(); word = in.word())
        {
          if (word[0] != '$')
            in.refuse("expected the start of a section, not " + excerpt(word) + ".");
          const std::string section(word.substr(1));
          in.rest_of_line();
          if (!read_section(section))
            skip_section(section);
          else if (in.word() != "$End" + section)
            in.refuse("$End" + section +
                      " is missing, or the section holds more than it announces.");
        }
        if (mesh.dimension < 2)
          in.refuse("the file has no surface or volume elements. Mesh it in 2D or 3D, and put "
                    "those parts in physical groups too if any others are.");
        mesh.elements = std::move(by_dimension[mesh.dimension]);
        mesh.faces = std::move(by_dimension[mesh.dimension - 1]);
        for (Element &face : mesh.faces)
          face.nodes.resize(face.shape == ElementShape::line       ? 2
                            : face.shape == ElementShape::triangle ? 3
                                                                   : 4);

        return std::move(mesh);
      }

    private:
      void read_format()
      {
        const double format = in.text_number();
        old_format = format >= 2 && format < 3;
        if (!old_format && format != 4.1)
          in.refuse(
            text("this is Gmsh's format ", format, ". Save the mesh in format 4.1 or 2.2."));
        const bool binary = in.text_integer() != 0;
        const int word_size = in.text_integer();
        in.rest_of_line();
        in.binary = binary;
        if (binary && (word_size != 8 || in.integer() != 1))
          in.refuse("this binary file is from another kind of machine. Save it as text.");
        in.skip_past("$EndMeshFormat");
      }

      bool read_section(const std::string &section)
      {
        if (section == "PhysicalNames")
          read_names();
        else if (section == "Entities")
          read_entities();
        else if (section == "Nodes")
          old_format ? read_old_nodes(false) : read_nodes();
        else if (section == "ParametricNodes")
          read_old_nodes(true);
        else if (section == "Elements")
          old_format ? read_old_elements() : read_elements();
        else if (section == "PartitionedEntities")
          in.refuse("the mesh is partitioned. Save it whole: Cloak partitions it itself.");
        else
          return false;
        return true;
      }

      void skip_section(const std::string &section)
      {
        // Even a binary file of the old format has this section as text.
        if (section == "Periodic")
          mesh.is_periodic = (old_format ? in.text_integer() : in.long_integer()) > 0;
        else if (std::count(mesh.unread_sections.begin(), mesh.unread_sections.end(), section) ==
                   0 &&
                 mesh.unread_sections.size() < 20)
          mesh.unread_sections.push_back(section);
        in.skip_past("$End" + section);
      }

      void read_names()
      {
        for (int n = in.checked(in.text_integer()); n > 0; --n)
        {
          const int dimension = in.text_integer();
          const int tag = in.text_integer();
          std::string name = decode_text(std::string(in.rest_of_line()), "A physical name");
          replace_all(name, "\"", "");
          mesh.groups[{dimension, tag}].name = name;
        }
      }

      std::vector<int> integers(const int n)
      {
        std::vector<int> values(in.checked(n));
        for (int &value : values)
          value = in.integer();
        return values;
      }

      void read_entities()
      {
        std::array<int, 4> counts{};
        for (int &n : counts)
          n = in.checked(in.long_integer());
        for (int dimension = 0; dimension < 4; ++dimension)
          for (int n = counts[dimension]; n > 0; --n)
          {
            std::vector<int> &groups = groups_of_entity[{dimension, in.integer()}];
            in.skip_reals(dimension == 0 ? 3 : 6);
            groups = integers(in.long_integer());
            constexpr int most_groups = 256;
            if (count(groups) > most_groups)
              in.refuse(text("an entity may be in at most ", most_groups, " physical groups."));
            for (int &tag : groups)
              tag = std::abs(tag);
            if (dimension > 0)
              integers(in.long_integer());
          }
      }

      void add_node(const std::uint64_t tag)
      {
        const Point position = in.point();
        const auto [entry, is_new] = node_of_tag.emplace(tag, count(mesh.nodes));
        if (is_new)
          mesh.nodes.push_back(position);
        else if (mesh.nodes[entry->second] != position)
          in.refuse(text("two different nodes have the tag ", tag, ". Number the nodes anew."));
      }

      int count_line()
      {
        const int n = in.checked(in.text_integer());
        in.rest_of_line();
        return n;
      }

      void read_old_nodes(const bool parametric)
      {
        for (int n = count_line(); n > 0; --n)
        {
          add_node(in.tag(false));
          // A node on a curve or a surface ends with that many parameters.
          if (parametric)
            in.skip_reals(integers(2)[0] % 3);
        }
      }

      /// Reads the number of blocks, and skips the total and the range of tags that follow.
      int count_blocks()
      {
        const int n = in.checked(in.long_integer());
        for (int i = 0; i < 3; ++i)
          in.tag(true);
        return n;
      }

      void read_nodes()
      {
        for (int blocks = count_blocks(); blocks > 0; --blocks)
        {
          const std::vector<int> header = integers(3);
          std::vector<std::uint64_t> tags(in.checked(in.long_integer()));
          for (std::uint64_t &tag : tags)
            tag = in.tag(true);
          for (const std::uint64_t tag : tags)
          {
            add_node(tag);
            in.skip_reals(header[2] != 0 ? header[0] : 0);
          }
        }
      }

      void add_element(const int type_number, const int entity, std::vector<int> physical_tags)
      {
        const std::optional<ElementType> type = gmsh_element_type(type_number);
        if (!type)
          in.refuse(text("element type ", type_number,
                         " is none of Gmsh's Lagrange elements. Save the mesh with order 1 or 2."));
        Element element{type->shape, std::vector<int>(type->n_nodes), entity,
                        std::move(physical_tags)};
        for (int &node : element.nodes)
        {
          const std::uint64_t tag = in.tag(!old_format);
          const auto found = node_of_tag.find(tag);
          if (found == node_of_tag.end())
            in.refuse(text("an element uses node ", tag, ", which the file does not have."));
          node = found->second;
        }
        for (const int tag : element.physical_tags)
          ++mesh.groups[{type->dimension, tag}].n_elements;
        mesh.dimension = std::max(mesh.dimension, type->dimension);
        mesh.order = std::max(mesh.order, type->order);
        if (type->order > 2)
          lower_order(element, *type);
        by_dimension[type->dimension].push_back(std::move(element));
      }

      /// Leaves the corners, and a node at the middle of each edge's curve.
      void lower_order(Element &element, const ElementType &type)
      {
        const int p = type.order;
        const std::string_view edges = edges_of(type.shape);
        std::vector<int> nodes(element.nodes.begin(), element.nodes.begin() + type.n_corners);
        for (int e = 0; e < type.n_edges; ++e)
        {
          const int first = element.nodes[edges[2 * e] - '0'];
          const int last = element.nodes[edges[2 * e + 1] - '0'];
          const auto [entry, is_new] =
            middle_of_edge.emplace(std::minmax(first, last), count(mesh.nodes));
          nodes.push_back(entry->second);
          if (!is_new)
            continue;
          Point middle;
          for (int i = 0; i <= p; ++i)
          {
            double lagrange = 1;
            for (int j = 0; j <= p; ++j)
              lagrange *= j == i ? 1 : (p / 2. - j) / (i - j);
            const int node = i == 0   ? first
                             : i == p ? last
                                      : element.nodes[type.n_corners + e * (p - 1) + i - 1];
            middle = middle + lagrange * mesh.nodes[node];
          }
          mesh.nodes.push_back(middle);
        }
        element.nodes = std::move(nodes);
      }

      void read_old_elements()
      {
        for (int left = count_line(); left > 0;)
        {
          // Binary files have a header for a run of elements; text files repeat it after each
          // element's tag.
          if (!in.binary)
            in.tag(false);
          const int type = in.integer();
          const int n = in.binary ? in.checked(in.integer()) : 1;
          const int n_tags = in.integer();
          for (int i = 0; i < n; ++i)
          {
            if (in.binary)
              in.tag(false);
            std::vector<int> tags = integers(n_tags);
            tags.resize(2);
            add_element(type, tags[1], std::vector<int>(tags[0] != 0 ? 1 : 0, std::abs(tags[0])));
          }
          left -= n;
        }
      }

      void read_elements()
      {
        for (int blocks = count_blocks(); blocks > 0; --blocks)
        {
          const std::vector<int> header = integers(3);
          for (int n = in.checked(in.long_integer()); n > 0; --n)
          {
            in.tag(true);
            add_element(header[2], header[1], groups_of_entity[{header[0], header[1]}]);
          }
        }
      }

      Scanner in;
      bool old_format = false;
      ElementMesh mesh;
      std::array<std::vector<Element>, 4> by_dimension;
      std::map<std::pair<int, int>, int> middle_of_edge;
      std::map<std::pair<int, int>, std::vector<int>> groups_of_entity;
      std::unordered_map<std::uint64_t, int> node_of_tag;
    };

    bool is_binary(const std::string &bytes)
    {
      const std::size_t start = bytes.find("$MeshFormat");
      std::istringstream header(start == std::string::npos ? "" : bytes.substr(start, 40));
      std::string word;
      return header >> word >> word >> word && word == "1";
    }
  } // namespace

  ElementMesh parse_gmsh(const std::string &bytes, const std::string &path)
  {
    if (is_binary(bytes))
      return Parser(bytes, path).parse();
    const std::string content = decode_text(bytes, path);
    if (content.find("$MeshFormat") == std::string::npos)
      throw InputError(
        path + ": this is not a Gmsh mesh, since it has no $MeshFormat. Scripts are never run: "
               "mesh a .geo file with Gmsh, and give the .msh file that it saves.");
    return Parser(content, path).parse();
  }

  ElementMesh read_gmsh_file(const std::string &path)
  {
    return parse_gmsh(read_input_file(path, "mesh file", largest_mesh_file,
                                      "Give a mesh of the fluid in Gmsh's format 4.1 or 2.2 "
                                      "instead; Gmsh and meshio convert most others."),
                      path);
  }

} // namespace cloak
