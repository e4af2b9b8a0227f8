#include "abaqus_readers.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

#include <set>

namespace lenz::input {
namespace {

/// The corners of the face or the edge that a label such as S2 or E1 names, as digits. Any other
/// label stands for the whole element. CalculiX calls a shell's edges S3 to S6.
std::string corners_of_face(const ElementType& type, const std::string& label) {
  using geometry::CellKind;
  static const std::map<CellKind, std::vector<const char*>> faces{
      {CellKind::triangle, {"01", "12", "20"}},
      {CellKind::quadrilateral, {"01", "12", "23", "30"}},
      {CellKind::tetrahedron, {"012", "031", "132", "230"}},
      {CellKind::prism, {"012", "354", "0341", "1452", "2530"}},
      {CellKind::hexahedron, {"0123", "4765", "0451", "1562", "2673", "3740"}}};
  const auto found = faces.find(type.kind.value());
  if (found == faces.end() || label.size() != 2)
    return "01234567";
  const bool from_three =
      type.dimension == 2 && label[0] == 'S' && !boost::contains(type.name, "CPS");
  const int face = label[1] - (from_three ? '3' : '1');
  return face >= 0 && face < count(found->second) ? found->second[face] : "01234567";
}

void add_face_nodes(const ElementType& type, const MeshFile::Element& element,
                    const std::string& label, AbaqusDeck::Members& nodes) {
  if (!type.kind)
    return;
  const std::string corners = corners_of_face(type, label);
  const auto on_face = [&](int digit) { return corners.find(char(digit)) != std::string::npos; };
  const int n_corners = count(geometry::reference_cell(*type.kind).corners);
  for (int k = 0; k < n_corners; ++k)
    if (on_face('0' + k))
      nodes.push_back(element.nodes[k]);
  for (int e = 0; 3 * e < count(type.edges); ++e)
    if (on_face(type.edges[3 * e]) && on_face(type.edges[3 * e + 1]))
      nodes.push_back(element.nodes[n_corners + e]);
}

class SeamReader {
public:
  explicit SeamReader(AbaqusDeck& deck) : deck_(deck) {}

  std::vector<DeckSeam> read() {
    for (const Card& card : deck_.cards())
      if (card.keyword == "*MPC")
        deck_.tolerantly(card, [&] { read_mpc(card); });
      else if (card.keyword == "*EQUATION")
        deck_.tolerantly(card, [&] { read_equations(card); });
      else if (card.keyword == "*TIE" || (card.keyword == "*CONTACTPAIR" && card.has("TIED")))
        deck_.tolerantly(card, [&] { read_ties(card); });
      else if (card.keyword == "*CONTACTPAIR")
        leave_out(card, card.line, "it is not TIED");
    for (const auto& [nodes, equal] : equations_)
      if (DeckSeam seam = equal.seam; (equal.freedoms & translations) == translations) {
        seam.hinged = (equal.freedoms & rotations) != rotations;
        seams_.push_back(std::move(seam));
      } else {
        leave_out(*seam.card, seam.line, "its nodes are not tied in all three directions");
      }
    return std::move(seams_);
  }

private:
  using Card = AbaqusDeck::Card;
  using Row = AbaqusDeck::Row;

  /// What all equations between two nodes or sets make equal: a bit for each degree of freedom.
  struct Equal {
    DeckSeam seam;
    unsigned freedoms = 0;
  };
  static constexpr unsigned translations = 0b000111;
  static constexpr unsigned rotations = 0b111000;

  void leave_out(const Card& card, int line, const std::string& cause) {
    deck_.warn(line, card.keyword + cause,
               fmt::format("this {} is not applied, since {}. Only nodes that coincide can be "
                           "tied. Make the pieces parts by \"group\" and add a [[joint]], or add "
                           "a [[support]].",
                           card.title, cause));
  }

  AbaqusDeck::Members nodes_of(const Card& card, int line, const std::string& word) {
    AbaqusDeck::Members nodes = deck_.members(line, word, card.scope, true);
    deck_.count_entries(count(nodes), line);
    return nodes;
  }

  void read_mpc(const Card& card) {
    while (const std::optional<Row> row = deck_.next_row()) {
      const std::string type = normalised(row->words[0]);
      if (row->words.size() == 3 && (type == "TIE" || type == "BEAM" || type == "PIN"))
        seams_.push_back(
            {&card,
             row->line,
             {nodes_of(card, row->line, row->words[1]), nodes_of(card, row->line, row->words[2])},
             type == "PIN"});
      else
        leave_out(card, row->line, "it is no TIE, BEAM or PIN between two nodes or sets");
    }
  }

  /// The number of terms, and then a node, a degree of freedom and a coefficient for each.
  void read_equations(const Card& card) {
    while (const std::optional<Row> head = deck_.next_row()) {
      const long n_terms = deck_.whole(*head, 0);
      Row terms{head->line};
      while (count(terms.words) < 3 * n_terms) {
        const std::optional<Row> row = deck_.next_row();
        if (!row)
          deck_.fail(head->line, "this equation has fewer terms than it says.");
        terms.words.insert(terms.words.end(), row->words.begin(), row->words.end());
      }
      const long freedom = deck_.whole(terms, 1);
      const double factor = deck_.real(terms, 2);
      if (n_terms != 2 || freedom < 1 || freedom > 6 || deck_.whole(terms, 4) != freedom ||
          !(std::abs(factor + deck_.real(terms, 5)) < 1e-6 * std::abs(factor))) {
        leave_out(card, head->line, "it does not make two nodes move alike");
        continue;
      }
      const std::string a = normalised(terms.words[0]);
      const std::string b = normalised(terms.words[3]);
      const std::array key{card.scope, std::min(a, b), std::max(a, b)};
      if (equations_.count(key) == 0) {
        DeckSeam seam{
            &card, head->line, {nodes_of(card, head->line, a), nodes_of(card, head->line, b)}};
        equations_[key].seam = std::move(seam);
      }
      equations_[key].freedoms |= 1U << (freedom - 1);
    }
  }

  AbaqusDeck::Members surface_nodes(const std::string& name, const Card& user) {
    const Card& card = deck_.named("*SURFACE", name, user);
    const bool of_nodes = card.is("TYPE", "NODE");
    if (card.has("TYPE") && !of_nodes && !card.is("TYPE", "ELEMENT"))
      deck_.fail(card.line, "a tied surface must consist of elements or of nodes.");
    AbaqusDeck::Members nodes;
    deck_.open(card);
    while (const std::optional<Row> row = deck_.next_row()) {
      const int n_before = count(nodes);
      const std::string label = row->words.size() > 1 ? normalised(row->words[1]) : "";
      for (const int member : deck_.members(row->line, row->words[0], card.scope, of_nodes))
        if (of_nodes)
          nodes.push_back(member);
        else
          add_face_nodes(deck_.mesh.type_of(member), deck_.mesh.elements[member], label, nodes);
      deck_.count_entries(count(nodes) - n_before, row->line);
    }
    return nodes;
  }

  void read_ties(const Card& card) {
    if (card.has("CYCLICSYMMETRY"))
      return;
    std::vector<Row> pairs;
    while (std::optional<Row> row = deck_.next_row())
      pairs.push_back(std::move(*row));
    for (const Row& pair : pairs) {
      if (pair.words.size() < 2)
        deck_.fail(pair.line, "a tie needs two surfaces.");
      seams_.push_back({&card,
                        pair.line,
                        {surface_nodes(pair.words[0], card), surface_nodes(pair.words[1], card)},
                        card.has("NOROTATION") || card.keyword == "*CONTACTPAIR"});
    }
  }

  AbaqusDeck& deck_;
  std::vector<DeckSeam> seams_;
  std::map<std::array<std::string, 3>, Equal> equations_;
};

/// A row names a node or a set, and then a first degree of freedom or a kind such as ENCASTRE.
void read_boundary(AbaqusDeck& deck, const AbaqusDeck::Card& card, std::set<std::string>& seen) {
  MeshFile& mesh = deck.mesh;
  while (const std::optional<AbaqusDeck::Row> row = deck.next_row()) {
    const bool thermal = row->words.size() > 1 && row->words[1] == "11";
    if (thermal || !seen.insert(card.scope + "." + row->words[0]).second)
      continue;
    const AbaqusDeck::Members nodes = deck.members(row->line, row->words[0], card.scope, true);
    deck.count_entries(count(nodes), row->line);
    if (mesh.boundary_line == 0)
      mesh.boundary_line = card.line;
    mesh.boundary_nodes.insert(mesh.boundary_nodes.end(), nodes.begin(), nodes.end());
  }
}

} // namespace

std::vector<DeckSeam> read_deck_seams(AbaqusDeck& deck) {
  return SeamReader(deck).read();
}

void read_deck_steps(AbaqusDeck& deck) {
  std::set<std::string> seen;
  const AbaqusDeck::Card* load = nullptr;
  for (const AbaqusDeck::Card& card : deck.cards())
    if (card.keyword == "*BOUNDARY")
      deck.tolerantly(card, [&] { read_boundary(deck, card, seen); });
    else if (std::set<std::string>{"*CLOAD", "*DLOAD", "*DSLOAD", "*TEMPERATURE"}.count(
                 card.keyword) > 0)
      load = &card;
    else if (card.keyword == "*FREQUENCY" && load != nullptr)
      deck.warn(load->line, "preload",
                fmt::format("this {} precedes a *FREQUENCY step, but the modes are those of the "
                            "unloaded part. If the preload stiffens it, give measured modes.",
                            load->title));
}

} // namespace lenz::input
