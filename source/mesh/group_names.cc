#include <cloak/base/errors.h>
#include <cloak/base/numbers.h>
#include <cloak/base/text.h>
#include <cloak/mesh/group_names.h>

#include <algorithm>
#include <utility>

namespace cloak
{
  namespace
  {
    /// A word with a star also counts within a longer one.
    const char *words_of(const Meaning meaning)
    {
      static const std::map<Meaning, const char *> vocabulary{
        {Meaning::cloak, "*cloak,*metamaterial,coating"},
        {Meaning::pml, "*pml,*absor,*sponge,*perfectly,damping,damper,abc,cpml"},
        {Meaning::host, "*host,*fluid,air,water,medium,background,acoustic,physical,free "
                        "field,around,near,outside,surrounding,luft,wasser"},
        {Meaning::obstacle,
         "*obstacle,*scatterer,*hindernis,body,bodies,object,hull,hole,void,inclusion,structure"},
        {Meaning::shape,
         "disk,disc,circle,cylinder,sphere,ball,ellipse,core,pipe,rod,wing,airfoil"},
        {Meaning::solid, "solid,elastic,steel,metal,aluminium,aluminum,brass,concrete,rubber,foam,"
                         "porous,wood,glass,plastic,sand,sediment,rock,ice,bubble"},
        {Meaning::gas, "air,gas,helium,luft"},
        {Meaning::liquid, "water,seawater,liquid,oil,wasser"},
        {Meaning::wall, "*wall,wand,mur,paroi,pared,reflector,reflecting,ceiling,roof"},
        {Meaning::plate,
         "*plate,*baffle,screen,barrier,crack,slit,panel,membrane,sheet,strip,fin,fence,platte"},
        {Meaning::ground,
         "*ground,*floor,*seabed,sea bed,sea bottom,terrain,road,soil,boden,sol,suelo,free "
         "surface,sea surface,water surface,freesurface"},
        {Meaning::hard, "*rigid,hard,*soundhard,*neumann"},
        {Meaning::soft, "soft,*soundsoft,*dirichlet,pressure release,*pressurerelease"},
        {Meaning::impedance, "*impedance,*admittance,liner,lined,lining,robin"},
        {Meaning::repeated, "*periodic,*floquet,*bloch,cyclic,*symmetr,sym,mirror,axis"},
        {Meaning::source, "*source,*speaker,piston,transducer,emitter,monopole"},
        {Meaning::marker, "*interface,*probe,*measure,*observ,*refine,*microphone,mic,receiver,"
                          "sensor,monitor,contour,seam"}};
      return vocabulary.at(meaning);
    }
  } // namespace

  GroupName::GroupName(const ElementMesh &mesh, const int dimension, const int group_tag)
    : tag(group_tag)
  {
    if (const auto found = mesh.groups.find({dimension, tag}); found != mesh.groups.end())
      name = found->second.name;
    for (std::size_t i = 0; i < name.size(); ++i)
    {
      const auto letter = static_cast<unsigned char>(name[i]);
      if (i > 0 && std::isupper(letter) != 0 &&
          std::islower(static_cast<unsigned char>(name[i - 1])) != 0)
        words += ' ';
      words += std::isalpha(letter) != 0 || letter > 127 ? name[i] : ' ';
    }
    words = " " + folded(words) + " ";
    // These two words must not match "ground" and "plate".
    replace_all(words, "background", "host");
    replace_all(words, "template", "");
    if (words == " surface ")
      words = " free surface ";
  }

  bool GroupName::says(const Meaning meaning) const
  {
    for (const std::string_view word : split(words_of(meaning), ','))
      for (const char *ending : {" ", "s "})
        if (words.find(word[0] == '*' ? std::string(word.substr(1)) : text(' ', word, ending)) !=
            std::string::npos)
          return true;
    return false;
  }

  bool GroupName::means_wall() const
  {
    const std::array walls{Meaning::obstacle, Meaning::wall, Meaning::plate,    Meaning::ground,
                           Meaning::hard,     Meaning::soft, Meaning::impedance};
    return std::any_of(walls.begin(), walls.end(), [&](const Meaning wall) { return says(wall); });
  }

  bool GroupName::is_called(const std::string &entry) const
  {
    return (!name.empty() && folded(entry) == folded(name)) || parse_number(entry) == 1. * tag;
  }

  const GroupSetting *GroupName::setting_in(const std::vector<GroupSetting> &list) const
  {
    const GroupSetting *found = nullptr;
    for (const GroupSetting &entry : list)
      if (is_called(entry.name) && std::exchange(found, &entry) != nullptr)
        throw InputError("Geometry: the group " + label() +
                         " is set twice, by its name and by its tag.");
    return found;
  }

  std::string GroupName::label() const
  {
    return text(tag, name.empty() ? "" : " " + excerpt(name));
  }

  std::string GroupName::example(const std::string &key, const std::string &value) const
  {
    const bool is_plain =
      !name.empty() && name.size() < 80 && name.find_first_of(";#\"") == std::string::npos;
    return text(key, " = ", is_plain ? name : text(tag), ": ", value);
  }
} // namespace cloak
