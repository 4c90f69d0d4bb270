#include <cloak/algebra/dense.h>
#include <cloak/input/file_format.h>
#include <cloak/input/gmsh_file.h>
#include <cloak/input/numbers.h>
#include <cloak/input/text_file.h>
#include <cloak/parallel/errors.h>

#include <cstring>
#include <unordered_map>

namespace cloak
{
  namespace
  {
    constexpr std::size_t largest_file = std::size_t(1) << 31U;

    struct ElementType
    {
      ElementShape shape;
      int dimension;
      int n_nodes;
    };

    /// Gmsh's types 1 to 19.
    constexpr std::array<ElementType, 19> element_types{{{ElementShape::line, 1, 2},
                                                         {ElementShape::triangle, 2, 3},
                                                         {ElementShape::quadrilateral, 2, 4},
                                                         {ElementShape::tetrahedron, 3, 4},
                                                         {ElementShape::hexahedron, 3, 8},
                                                         {ElementShape::prism, 3, 6},
                                                         {ElementShape::pyramid, 3, 5},
                                                         {ElementShape::line, 1, 3},
                                                         {ElementShape::triangle, 2, 6},
                                                         {ElementShape::quadrilateral, 2, 9},
                                                         {ElementShape::tetrahedron, 3, 10},
                                                         {ElementShape::hexahedron, 3, 27},
                                                         {ElementShape::prism, 3, 18},
                                                         {ElementShape::pyramid, 3, 14},
                                                         {ElementShape::point, 0, 1},
                                                         {ElementShape::quadrilateral, 2, 8},
                                                         {ElementShape::hexahedron, 3, 20},
                                                         {ElementShape::prism, 3, 15},
                                                         {ElementShape::pyramid, 3, 13}}};

    /// Reads numbers from text or binary sections, and never past the end.
    class Scanner
    {
    public:
      Scanner(const std::string_view bytes, std::string file) : data(bytes), path(std::move(file))
      {
      }

      [[noreturn]] void refuse(const std::string &reason) const
      {
        const std::string_view before = data.substr(0, position);
        throw InputError(binary ? text(path, ", byte ", position, ": ", reason)
                                : text(path, ", line ",
                                       std::count(before.begin(), before.end(), '\n') + 1, ": ",
                                       reason));
      }

      std::string_view word()
      {
        constexpr const char *space = " \t\r\n";
        const std::size_t start = std::min(data.find_first_not_of(space, position), data.size());
        position = std::min(data.find_first_of(space, start), data.size());
        return data.substr(start, position - start);
      }

      std::string_view rest_of_line()
      {
        const std::size_t start = position;
        position = std::min(data.find('\n', start), data.size() - 1) + 1;
        return trimmed(data.substr(start, position - start));
      }

      double text_number()
      {
        const std::string_view token = word();
        const auto value = parse_number(token);
        if (!value)
          refuse(token.empty() ? cut_short : "expected a number, not " + excerpt(token) + ".");
        return *value;
      }

      int text_integer() { return whole(text_number()); }
      int integer() { return whole(binary ? raw<std::int32_t>() : text_number()); }
      int long_integer()
      {
        return whole(binary ? static_cast<double>(raw<std::uint64_t>()) : text_number());
      }

      double real()
      {
        const double value = binary ? raw<double>() : text_number();
        if (!(std::abs(value) < 1e100))
          refuse("a coordinate is not finite.");
        return value;
      }

      void skip_reals(const int n)
      {
        for (int i = 0; i < n; ++i)
          static_cast<void>(binary ? raw<double>() : text_number());
      }

      Point point() { return {real(), real(), real()}; }

      /// A count cannot exceed the bytes that are left, which bounds every loop and allocation.
      int checked(const int n) const
      {
        if (n < 0 || static_cast<std::size_t>(n) > data.size() - position)
          refuse(text("the count ", n, " does not fit. ", cut_short));
        return n;
      }

      void skip_past(const std::string &marker)
      {
        const std::size_t found = data.find(marker, position);
        if (found == std::string_view::npos)
          refuse(excerpt(marker) + " is missing. " + cut_short);
        position = found + marker.size();
      }

      bool binary = false;

    private:
      static constexpr const char *cut_short = "The file is cut short or damaged: save it again.";

      template <typename T>
      T raw()
      {
        if (data.size() - position < sizeof(T))
          refuse(cut_short);
        T value = 0;
        std::memcpy(&value, data.data() + position, sizeof(T));
        position += sizeof(T);
        return value;
      }

      int whole(const double value) const
      {
        if (value != std::floor(value) || std::abs(value) > 2e9)
          refuse(text("expected a tag or a count, not ", value, "."));
        return static_cast<int>(value);
      }

      std::string_view data;
      std::string path;
      std::size_t position = 0;
    };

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
            in.skip_past("$End" + section);
          else if (in.word() != "$End" + section)
            in.refuse("$End" + section +
                      " is missing, or the section holds more than it announces.");
        }
        if (mesh.dimension < 2)
          in.refuse("the file has no surface or volume elements. Mesh it in 2D or 3D, and put "
                    "those parts in physical groups too if any others are.");
        mesh.physical_names = names[mesh.dimension];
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
          old_format ? read_old_nodes() : read_nodes();
        else if (section == "Elements")
          old_format ? read_old_elements() : read_elements();
        else if (section == "PartitionedEntities")
          in.refuse("the mesh is partitioned. Save it whole: Cloak partitions it itself.");
        else
          return false;
        return true;
      }

      void read_names()
      {
        for (int n = in.checked(in.text_integer()); n > 0; --n)
        {
          const int dimension = in.text_integer();
          const int tag = in.text_integer();
          std::string name = decode_text(std::string(in.rest_of_line()), "A physical name");
          replace_all(name, "\"", "");
          names[dimension][tag] = name;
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

      void add_node(const int tag)
      {
        node_of_tag[tag] = count(mesh.nodes);
        mesh.nodes.push_back(in.point());
      }

      int count_line()
      {
        const int n = in.checked(in.text_integer());
        in.rest_of_line();
        return n;
      }

      void read_old_nodes()
      {
        for (int n = count_line(); n > 0; --n)
          add_node(in.integer());
      }

      /// Passes over the totals and the range of tags that follow.
      int count_blocks()
      {
        const int n = in.checked(in.long_integer());
        for (int i = 0; i < 3; ++i)
          in.long_integer();
        return n;
      }

      void read_nodes()
      {
        for (int blocks = count_blocks(); blocks > 0; --blocks)
        {
          const std::vector<int> header = integers(3);
          std::vector<int> tags(in.checked(in.long_integer()));
          for (int &tag : tags)
            tag = in.long_integer();
          for (const int tag : tags)
          {
            add_node(tag);
            in.skip_reals(header[2] != 0 ? header[0] : 0);
          }
        }
      }

      void add_element(const int type_number, const int entity, std::vector<int> physical_tags)
      {
        if (type_number < 1 || type_number > count(element_types))
          in.refuse(text("element type ", type_number,
                         " is not of first or second order. Save the mesh with order 1 or 2."));
        const ElementType &type = element_types[type_number - 1];
        Element element{type.shape, std::vector<int>(type.n_nodes), entity,
                        std::move(physical_tags)};
        for (int &node : element.nodes)
        {
          const int tag = old_format ? in.integer() : in.long_integer();
          const auto found = node_of_tag.find(tag);
          if (found == node_of_tag.end())
            in.refuse(text("an element uses node ", tag, ", which the file does not have."));
          node = found->second;
        }
        if (type.dimension > mesh.dimension)
          mesh.elements.clear();
        mesh.dimension = std::max(mesh.dimension, type.dimension);
        if (type.dimension == mesh.dimension)
          mesh.elements.push_back(std::move(element));
      }

      void read_old_elements()
      {
        for (int left = count_line(); left > 0;)
        {
          // Binary files have a header for a run of elements; text files repeat it after each
          // element's tag.
          const std::vector<int> header = integers(3);
          const int n = in.binary ? in.checked(header[1]) : 1;
          for (int i = 0; i < n; ++i)
          {
            if (in.binary)
              in.integer();
            std::vector<int> tags = integers(header[2]);
            tags.resize(2);
            add_element(header[in.binary ? 0 : 1], tags[1],
                        std::vector<int>(tags[0] != 0 ? 1 : 0, std::abs(tags[0])));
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
            in.long_integer();
            add_element(header[2], header[1], groups_of_entity[{header[0], header[1]}]);
          }
        }
      }

      Scanner in;
      bool old_format = false;
      ElementMesh mesh;
      std::map<int, std::map<int, std::string>> names;
      std::map<std::pair<int, int>, std::vector<int>> groups_of_entity;
      std::unordered_map<int, int> node_of_tag;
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
    return parse_gmsh(read_input_file(path, "mesh file", largest_file,
                                      "Give a mesh of the fluid in Gmsh's format 4.1 or 2.2 "
                                      "instead; Gmsh and meshio convert most others."),
                      path);
  }

  ElementShape shape_of_gmsh_type(const int type)
  {
    return element_types.at(type - 1).shape;
  }
} // namespace cloak
