// Unlike release 12, this format wants a handle on every object, and a fixed set of tables, blocks
// and dictionaries, even if nothing uses them.
#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/output/drawings.h>

#include <map>
#include <ostream>

namespace cloak
{
  namespace
  {
    class DxfWriter
    {
    public:
      using Groups = std::vector<std::pair<int, std::string>>;

      std::string content() const { return body.str(); }

      /// Returns the next free handle.
      std::string handle() const { return text(std::hex, std::uppercase, n_objects + 1); }

      void write(const Groups &groups)
      {
        for (const auto &[code, value] : groups)
          body << code << '\n' << value << '\n';
      }

      /// Writes an object, and returns its handle.
      std::string object(const std::string &type, const std::string &owner, const Groups &groups)
      {
        std::string own = handle();
        ++n_objects;
        write({{0, type}, {5, own}, {330, owner}});
        write(groups);
        return own;
      }

      /// Writes a table, and returns the handles of its entries.
      std::vector<std::string> table(const std::string &type, const std::string &record_class,
                                     const std::vector<Groups> &entries = {})
      {
        const std::string own = handle();
        ++n_objects;
        write({{0, "TABLE"},
               {2, type},
               {5, own},
               {330, "0"},
               {100, "AcDbSymbolTable"},
               {70, text(entries.size())}});
        if (type == "DIMSTYLE")
          write({{100, "AcDbDimStyleTable"}});
        std::vector<std::string> handles;
        for (const Groups &entry : entries)
        {
          handles.push_back(
            object(type, own,
                   {{100, "AcDbSymbolTableRecord"}, {100, "AcDb" + record_class + "TableRecord"}}));
          write(entry);
        }
        write({{0, "ENDTAB"}});
        return handles;
      }

    private:
      std::ostringstream body;
      int n_objects = 0;
    };

    constexpr std::array<const char *, 2> space_names{"*Model_Space", "*Paper_Space"};

    std::string dxf_layer_name(std::string name)
    {
      for (char &c : name)
        c = c == '-' ? '_' : static_cast<char>(std::toupper(c));
      return name;
    }

    /// Returns the handles of model space and paper space.
    std::vector<std::string> write_tables(DxfWriter &dxf, const std::vector<Layer> &layers)
    {
      const auto line_type = [](const char *name) {
        return DxfWriter::Groups{{2, name}, {70, "0"}, {3, ""}, {72, "65"}, {73, "0"}, {40, "0.0"}};
      };
      const auto layer_entry = [](const std::string &name)
      {
        return DxfWriter::Groups{{2, name},         {70, "0"},   {62, "7"},
                                 {6, "Continuous"}, {370, "-3"}, {390, "0"}};
      };
      std::vector<DxfWriter::Groups> layer_entries{layer_entry("0")};
      for (const Layer &layer : layers)
        layer_entries.push_back(layer_entry(dxf_layer_name(layer.name)));

      dxf.write({{0, "SECTION"}, {2, "TABLES"}});
      dxf.table("VPORT", "Viewport");
      dxf.table("LTYPE", "Linetype",
                {line_type("ByBlock"), line_type("ByLayer"), line_type("Continuous")});
      dxf.table("LAYER", "Layer", layer_entries);
      dxf.table("STYLE", "TextStyle",
                {{{2, "Standard"},
                  {70, "0"},
                  {40, "0.0"},
                  {41, "1.0"},
                  {50, "0.0"},
                  {71, "0"},
                  {42, "2.5"},
                  {3, "txt"},
                  {4, ""}}});
      dxf.table("VIEW", "View");
      dxf.table("UCS", "UCS");
      dxf.table("APPID", "RegApp", {{{2, "ACAD"}, {70, "0"}}});
      dxf.table("DIMSTYLE", "DimStyle");
      std::vector<std::string> spaces =
        dxf.table("BLOCK_RECORD", "Block", {{{2, space_names[0]}}, {{2, space_names[1]}}});
      dxf.write({{0, "ENDSEC"}, {0, "SECTION"}, {2, "BLOCKS"}});
      for (const int s : {0, 1})
      {
        dxf.object("BLOCK", spaces[s],
                   {{100, "AcDbEntity"},
                    {8, "0"},
                    {100, "AcDbBlockBegin"},
                    {2, space_names[s]},
                    {70, "0"},
                    {10, "0.0"},
                    {20, "0.0"},
                    {30, "0.0"},
                    {3, space_names[s]},
                    {1, ""}});
        dxf.object("ENDBLK", spaces[s], {{100, "AcDbEntity"}, {8, "0"}, {100, "AcDbBlockEnd"}});
      }
      dxf.write({{0, "ENDSEC"}});
      return spaces;
    }

    void write_polyline(DxfWriter &dxf, const Polygon &contour, const std::string &layer,
                        const std::string &space)
    {
      const std::string polyline = dxf.object("POLYLINE", space,
                                              {{100, "AcDbEntity"},
                                               {8, layer},
                                               {100, "AcDb2dPolyline"},
                                               {66, "1"},
                                               {10, "0.0"},
                                               {20, "0.0"},
                                               {30, "0.0"},
                                               {70, "1"}});
      for (const Point &point : contour)
        dxf.object("VERTEX", polyline,
                   {{100, "AcDbEntity"},
                    {8, layer},
                    {100, "AcDbVertex"},
                    {100, "AcDb2dVertex"},
                    {10, exact_text(point[0])},
                    {20, exact_text(point[1])},
                    {30, "0.0"}});
      dxf.object("SEQEND", polyline, {{100, "AcDbEntity"}, {8, layer}});
    }

    DxfWriter::Groups point_groups(const int code, const Point &point)
    {
      return {{code, exact_text(point[0])}, {code + 10, exact_text(point[1])}, {code + 20, "0.0"}};
    }

    void write_layer(DxfWriter &dxf, const Layer &layer, const std::string &space)
    {
      const std::string name = dxf_layer_name(layer.name);
      for (const Polygon &contour : layer.region)
        write_polyline(dxf, contour, name, space);
      for (const auto &[from, to] : layer.lines)
      {
        dxf.object("LINE", space, {{100, "AcDbEntity"}, {8, name}, {100, "AcDbLine"}});
        dxf.write(point_groups(10, from));
        dxf.write(point_groups(11, to));
      }
      for (const Label &label : layer.labels)
      {
        dxf.object("TEXT", space, {{100, "AcDbEntity"}, {8, name}, {100, "AcDbText"}});
        dxf.write(point_groups(10, label.centre));
        // The codes 72 and 73 centre it on its second point.
        dxf.write({{40, exact_text(label.height)}, {1, label.words}, {72, "1"}});
        dxf.write(point_groups(11, label.centre));
        dxf.write({{100, "AcDbText"}, {73, "2"}});
      }
    }
  } // namespace

  void write_dxf(std::ostream &file, const std::vector<Layer> &layers, const LengthUnit &unit)
  {
    DxfWriter dxf;
    const std::string model_space = write_tables(dxf, layers)[0];
    dxf.write({{0, "SECTION"}, {2, "ENTITIES"}});
    for (const Layer &layer : layers)
      write_layer(dxf, layer, model_space);
    dxf.write({{0, "ENDSEC"}, {0, "SECTION"}, {2, "OBJECTS"}});
    const std::string root = dxf.object("DICTIONARY", "0", {{100, "AcDbDictionary"}});
    dxf.write({{3, "ACAD_GROUP"}, {350, dxf.handle()}});
    dxf.object("DICTIONARY", root, {{100, "AcDbDictionary"}});
    dxf.write({{0, "ENDSEC"}, {0, "EOF"}});

    // The header states the first free handle, so it is made last.
    const std::map<std::string, std::string> codes{
      {"", "0"}, {"in", "1"}, {"mm", "4"}, {"cm", "5"}, {"m", "6"}};
    DxfWriter header;
    header.write({{0, "SECTION"},
                  {2, "HEADER"},
                  {9, "$ACADVER"},
                  {1, "AC1015"},
                  {9, "$HANDSEED"},
                  {5, dxf.handle()},
                  {9, "$INSUNITS"},
                  {70, codes.at(unit.name)},
                  {9, "$MEASUREMENT"},
                  {70, unit.name == "in" ? "0" : "1"},
                  {0, "ENDSEC"},
                  {0, "SECTION"},
                  {2, "CLASSES"},
                  {0, "ENDSEC"}});
    file << header.content() << dxf.content();
  }
} // namespace cloak
