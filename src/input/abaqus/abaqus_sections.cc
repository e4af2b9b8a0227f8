#include "abaqus_readers.h"
#include "lenz/mesh/post.h"

#include <fmt/format.h>

namespace lenz::input {
namespace {

class SectionReader {
public:
  explicit SectionReader(AbaqusDeck& deck) : deck_(deck), mesh_(deck.mesh) {}

  NodalThicknesses read() {
    read_materials();
    for (const Card& card : deck_.cards()) {
      const bool shell = card.keyword == "*SHELLSECTION" || card.keyword == "*SHELLGENERALSECTION";
      if (card.keyword == "*SHELLSECTION" && !card.has("COMPOSITE") &&
          !card.has("NODALTHICKNESS")) {
        deck_.open(card);
        read_section(card, true);
      } else if (shell || card.keyword == "*SOLIDSECTION" || card.keyword == "*MEMBRANESECTION") {
        deck_.tolerantly(card, [&] { read_section(card, shell); });
      } else if (card.keyword == "*NODALTHICKNESS") {
        deck_.tolerantly(card, [&] { read_nodal_thicknesses(card); });
      }
    }
    return std::move(nodal_);
  }

private:
  using Card = AbaqusDeck::Card;
  using Row = AbaqusDeck::Row;

  /// A value for each element kept here.
  struct Distribution {
    double otherwise = 0;
    std::unordered_map<geometry::Name, double> values;

    double at(geometry::Name element) const {
      const auto found = values.find(element);
      return found == values.end() ? otherwise : found->second;
    }
  };

  /// Of properties that depend on temperature, the first row counts.
  void read_materials() {
    MeshFile::Material* material = nullptr;
    for (const Card& card : deck_.cards())
      if (card.keyword == "*MATERIAL")
        material = &(materials_[normalised(card["NAME"])] = {card["NAME"], card.line});
      else if (material != nullptr && (card.keyword == "*ELASTIC" || card.keyword == "*DENSITY"))
        deck_.tolerantly(card, [&] {
          const Row row = deck_.next_row().value_or(Row{card.line});
          if (card.keyword == "*DENSITY") {
            material->density = deck_.real(row, 0);
          } else if (card.has("TYPE") && !card.is("TYPE", "ISOTROPIC")) {
            material->isotropic = false;
          } else {
            material->youngs_modulus = deck_.real(row, 0);
            material->poisson_ratio = deck_.real(row, 1);
          }
        });
  }

  void add_material(MeshFile::Section& section, const std::string& name) const {
    if (const auto found = materials_.find(normalised(name)); found != materials_.end())
      section.materials.push_back(found->second);
  }

  /// The thickness on the rows of a section. Those of a composite are its layers.
  double read_layers(const Card& card, MeshFile::Section& section) {
    if (!card.has("COMPOSITE")) {
      add_material(section, card["MATERIAL"]);
      if (card.keyword == "*SHELLGENERALSECTION" && !card.has("MATERIAL"))
        deck_.fail(card.line, "a shell's stiffness cannot be given as a matrix.");
      const std::optional<Row> row = section.shell ? deck_.next_row() : std::nullopt;
      return row ? deck_.real(*row, 0) : 0;
    }
    double sum = 0;
    std::vector<std::string> names;
    while (const std::optional<Row> row = deck_.next_row()) {
      sum += deck_.real(*row, 0);
      names.push_back(row->words.size() > 2 ? normalised(row->words[2]) : "");
    }
    names = linalg::distinct(names);
    for (const std::string& name : names)
      add_material(section, name);
    if (names.size() > 1)
      deck_.warn(card.line, "composite",
                 "this composite section has layers of several materials, but is taken as one "
                 "layer of the part's material. Make each layer a part, and join them.");
    return card.has("SYMMETRIC") ? 2 * sum : sum;
  }

  /// A row without an element gives the default. If it cannot be read, it is 0 everywhere.
  const Distribution& distribution(const std::string& name, const Card& user) {
    const auto [entry, is_new] = distributions_.try_emplace({user.scope, normalised(name)});
    Distribution& found = entry->second;
    if (is_new)
      deck_.tolerantly(user, [&] {
        const Card& card = deck_.named("*DISTRIBUTION", name, user);
        if (card.has("LOCATION") && !card.is("LOCATION", "ELEMENT"))
          deck_.fail(card.line, "a section's distribution must have LOCATION=ELEMENT.");
        Distribution read;
        deck_.open(card);
        while (const std::optional<Row> row = deck_.next_row()) {
          const double value = deck_.real(*row, 1);
          if (row->words[0].empty())
            read.otherwise = value;
          else
            for (const auto element : deck_.members(row->line, row->words[0], card.scope, false))
              read.values[element] = value;
        }
        found = std::move(read);
      });
    return found;
  }

  /// None if it names a distribution.
  std::optional<double> uniform_offset(const Card& card) {
    const std::string text = normalised(card["OFFSET"]);
    if (text == "SPOS" || text == "SNEG")
      return text == "SPOS" ? 0.5 : -0.5;
    if (!text.empty() && std::string("+-.0123456789").find(text[0]) == std::string::npos)
      return std::nullopt;
    return deck_.real({card.line, {text}}, 0);
  }

  void read_section(const Card& card, bool shell) {
    MeshFile::Section section{card.line, shell};
    const Distribution thickness{read_layers(card, section)};
    const AbaqusDeck::Members elements =
        deck_.set_members(card.line, card["ELSET"], card.scope, false);
    const Distribution& thicknesses =
        card.has("SHELLTHICKNESS") ? distribution(card["SHELLTHICKNESS"], card) : thickness;
    const std::optional<double> uniform = uniform_offset(card);
    const Distribution offset{uniform.value_or(0)};
    const Distribution& offsets = uniform ? offset : distribution(card["OFFSET"], card);

    mesh_.assignments.resize(mesh_.elements.size());
    for (const geometry::Name element : elements) {
      MeshFile::Assignment& own = mesh_.assignments[element];
      const MeshFile::Assignment next{count(mesh_.sections), thicknesses.at(element),
                                      offsets.at(element)};
      if (own.section >= 0 && (own.thickness != next.thickness || own.offset != next.offset))
        deck_.warn(card.line, "two sections",
                   "some elements of this section have an earlier one too. The later counts, as "
                   "in CalculiX. Give each element one section.");
      own = next;
    }
    mesh_.sections.push_back(std::move(section));
    nodal_.sections.push_back(card.has("NODALTHICKNESS"));
  }

  void read_nodal_thicknesses(const Card& card) {
    if (!card.parameters.empty())
      deck_.fail(card.line, "nodal thicknesses must be listed one by one, in this file.");
    while (const std::optional<Row> row = deck_.next_row()) {
      const double value = deck_.real(*row, 1);
      for (const geometry::Name node : deck_.members(row->line, row->words[0], card.scope, true))
        nodal_.of_node[node] = {row->line, value};
    }
  }

  AbaqusDeck& deck_;
  MeshFile& mesh_;
  std::map<std::string, MeshFile::Material> materials_;
  std::map<std::pair<std::string, std::string>, Distribution> distributions_;
  NodalThicknesses nodal_;
};

} // namespace

NodalThicknesses read_deck_sections(AbaqusDeck& deck) {
  return SectionReader(deck).read();
}

void apply_nodal_thicknesses(AbaqusDeck& deck, const NodalThicknesses& given) {
  if (std::count(given.sections.begin(), given.sections.end(), true) == 0)
    return;
  MeshFile& file = deck.mesh;
  const auto n_corners = [&](int element) {
    const int section = file.assignments[element].section;
    const std::optional<geometry::CellKind> kind = file.type_of(element).kind;
    return section >= 0 && given.sections[section] && kind
               ? count(geometry::reference_cell(*kind).corners)
               : 0;
  };
  using Entry = std::array<double, 2>; // the line, so that the last counts, and the value
  std::vector<geometry::Name> names;
  for (int e = 0; e < count(file.elements); ++e)
    std::copy_n(file.elements[e].nodes.begin(), n_corners(e), std::back_inserter(names));
  std::vector<Entry> entries(names.size());
  for (const auto& [node, entry] : given.of_node) {
    names.push_back(node);
    entries.push_back({static_cast<double>(entry.first), entry.second});
  }
  entries = mesh::combined_by_name(
      names, entries, [](const Entry& a, const Entry& b) { return std::max(a, b); }, file.comm);

  auto next = entries.begin();
  for (int e = 0; e < count(file.elements); ++e) {
    Vector values(n_corners(e));
    for (double& value : values)
      value = (*next++)[1];
    if (values.size() == 0)
      continue;
    MeshFile::Assignment& own = file.assignments[e];
    own.thickness = values.minCoeff() > 0 ? values.mean() : 0;
    if (own.thickness > 0 && values.maxCoeff() - values.minCoeff() > 0.15 * own.thickness)
      deck.warn(file.sections[own.section].line, "nodal thickness",
                "the nodal thickness varies by over 15% within some elements, and each is given "
                "its mean. Use smaller elements where the wall tapers.");
  }
}

} // namespace lenz::input
