#include "keyword_cards.h"
#include "lenz/core/limits.h"
#include "mesh_file.h"
#include "number_text.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

#include <cstring>

namespace lenz::input {
namespace {

using geometry::CellKind;
using geometry::Name;
using Card = KeywordCards::Card;
using Row = KeywordCards::Row;

/// The letters after a type's number of nodes only choose how Abaqus integrates it.
ElementType abaqus_type(const std::string& name) {
  struct Family {
    CellKind kind;
    std::vector<std::pair<const char*, int>> types; ///< with their nodes
    const char* edges;
  };
  static const std::vector<Family> families{
      {CellKind::line, {{"T3D2", 2}, {"T3D3", 3}}, ""},
      {CellKind::triangle,
       {{"S3", 3},
        {"STRI3", 3},
        {"CPS3", 3},
        {"M3D3", 3},
        {"S6", 6},
        {"STRI65", 6},
        {"CPS6", 6},
        {"M3D6", 6}},
       "01 12 20"},
      {CellKind::quadrilateral,
       {{"S4", 4},
        {"CPS4", 4},
        {"M3D4", 4},
        {"S8", 8},
        {"CPS8", 8},
        {"M3D8", 8},
        {"S9", 9},
        {"M3D9", 9}},
       "01 12 23 30"},
      {CellKind::tetrahedron, {{"C3D4", 4}, {"C3D10", 10}}, "01 12 20 03 13 23"},
      {CellKind::hexahedron,
       {{"C3D8", 8}, {"C3D20", 20}, {"C3D27", 27}},
       "01 12 23 30 45 56 67 74 04 15 26 37"},
      {CellKind::prism, {{"C3D6", 6}, {"C3D15", 15}}, "01 12 20 34 45 53 03 14 25"}};
  ElementType type{"elements of type " + name};
  for (const Family& family : families)
    for (const auto& [stem, n_nodes] : family.types)
      if (boost::starts_with(name, stem) &&
          std::isdigit(static_cast<unsigned char>(name[std::strlen(stem)])) == 0) {
        const geometry::ReferenceCell& cell = geometry::reference_cell(family.kind);
        type = {type.name, cell.dimension, n_nodes, family.kind,
                n_nodes > count(cell.corners) ? family.edges : ""};
      }
  return type;
}

/// Each rank keeps the nodes and the elements whose names fall to it, and notices their faults.
class AbaqusReader {
public:
  AbaqusReader(ByteReader bytes, const Team& team)
      : mesh_{bytes.file(), team}, in_(std::move(bytes)) {}

  MeshFile read() {
    mesh_.team.agree_on_earliest([&] { read_cards(); }, [&] { return n_words_; });
    mesh_.survey(mesh_.groups);
    return std::move(mesh_);
  }

private:
  /// Each instance numbers its nodes and elements by itself. These are the ones kept here.
  struct Scope {
    int number;
    std::vector<long> nodes;
    std::unordered_map<long, int> elements;

    Name name(long member) const { return geometry::joint_name(number, member); }
  };

  /// What a card adds to. A set exists on all ranks from its first row on.
  struct Set {
    std::string name;
    bool of_nodes;
    int group = -1;
  };

  void read_cards() {
    const std::vector<Card> cards = in_.list();
    const bool assembled = std::any_of(
        cards.begin(), cards.end(), [](const Card& card) { return card.keyword == "*INSTANCE"; });
    std::vector<const Card*>* part = nullptr;
    for (const Card& card : cards)
      if (card.keyword == "*PART" && assembled)
        part = &parts_[normalised(card["NAME"])];
      else if (card.keyword == "*ENDPART")
        part = nullptr;
      else if (part != nullptr)
        part->push_back(&card);
      else if (card.keyword == "*INSTANCE")
        begin_instance(card);
      else if (card.keyword == "*PART" || card.keyword == "*ENDINSTANCE")
        begin_scope(card["NAME"]);
      else
        apply(card);
  }

  [[noreturn]] void fail(int line, const std::string& cause) const {
    throw InputError({mesh_.file, line}, cause);
  }

  /// An entry that is left out is 0.
  template <typename Number>
  Number number(const Row& row, int k) {
    ++n_words_;
    std::string word = k < count(row.words) ? row.words[k] : "";
    std::replace_if(
        word.begin(), word.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
    const std::optional<Number> value = word.empty() ? Number{} : number_in<Number>(word);
    if (!value || !(*value < 1e15 && *value > -1e15))
      fail(row.line, not_a_number<Number>(row.words[k]) + ".");
    return *value;
  }

  Vec3 point(const Row& row, int first) {
    return {number<double>(row, first), number<double>(row, first + 1),
            number<double>(row, first + 2)};
  }

  Scope& scope_of(const std::string& name) {
    return scopes_.try_emplace(normalised(name), Scope{count(scopes_)}).first->second;
  }

  void begin_scope(const std::string& name) {
    scope_ = name;
    placement_.setIdentity();
  }

  void begin_instance(const Card& card) {
    begin_scope(card["NAME"]);
    in_.open(card);
    while (const std::optional<Row> row = in_.next_row())
      if (row->words.size() <= 3) {
        placement_.pretranslate(point(*row, 0));
      } else {
        const Vec3 start = point(*row, 0);
        const Vec3 end = point(*row, 3);
        const Eigen::AngleAxisd turn(number<double>(*row, 6) * pi / 180,
                                     (end - start).normalized());
        placement_.pretranslate(-start).prerotate(turn).pretranslate(start);
      }
    const auto part = parts_.find(normalised(card["PART"]));
    if (part == parts_.end())
      fail(card.line, fmt::format("the part \"{}\" is not defined.", card["PART"]));
    for (const Card* inner : part->second)
      apply(*inner);
  }

  void apply(const Card& card) {
    ++n_words_;
    const std::string& keyword = card.keyword;
    for (const char* refused :
         {"*INCLUDE", "*NGEN", "*NFILL", "*NCOPY", "*NMAP", "*ELGEN", "*ELCOPY"})
      if (keyword == refused)
        fail(card.line,
             keyword + " is not supported.\nGive a file that lists all nodes and elements itself.");
    in_.open(card);
    if (keyword == "*SYSTEM" && in_.next_row())
      fail(card.line, "*SYSTEM is not supported.\nGive the nodes in global coordinates.");
    if (keyword == "*NODE")
      read_nodes(card);
    else if (keyword == "*ELEMENT")
      read_elements(card);
    else if (keyword == "*NSET" || keyword == "*ELSET")
      read_set(card, keyword == "*NSET");
    else if (keyword == "*SHELLSECTION" && card["COMPOSITE"].empty() &&
             card["NODALTHICKNESS"].empty())
      if (const std::optional<Row> row = in_.next_row())
        existing(card.line, scope_, card["ELSET"], false).thickness = number<double>(*row, 0);
  }

  void count_entries(int n, int line) {
    if ((n_entries_ += n) > 4L * limits::mesh_entries)
      fail(line, fmt::format("the mesh and its sets are above the limit of {} entries.",
                             4 * limits::mesh_entries));
  }

  /// A member is the name of a node, or the position of an element among those kept here. A set
  /// within an instance goes by both "INSTANCE.SET" and "SET".
  void add_to(Set& set, const std::vector<Name>& members, int line) {
    if (set.name.empty())
      return;
    if (set.group < 0) {
      const std::string whole = scope_.empty() ? set.name : scope_ + "." + set.name;
      set.group = sets_.emplace(std::pair{normalised(whole), set.of_nodes}, count(mesh_.groups))
                      .first->second;
      if (set.group == count(mesh_.groups))
        mesh_.groups.push_back({whole});
    }
    MeshFile::Group& group = mesh_.groups[set.group];
    if (set.of_nodes)
      group.nodes.insert(group.nodes.end(), members.begin(), members.end());
    else
      group.elements.insert(group.elements.end(), members.begin(), members.end());
    count_entries(count(members), line);
  }

  MeshFile::Group& existing(int line, const std::string& scope, const std::string& name,
                            bool of_nodes) {
    ++n_words_;
    for (const std::string& whole : {fmt::format("{}.{}", scope, name), name})
      if (const auto found = sets_.find({normalised(whole), of_nodes}); found != sets_.end())
        return mesh_.groups[found->second];
    fail(line, fmt::format("the set \"{}\" is not defined, or is empty.", name));
  }

  /// The member of a number, if it is kept here.
  std::vector<Name> kept(const Scope& scope, long number, bool of_nodes) const {
    if (of_nodes && mesh_.nodes.count(scope.name(number)) > 0)
      return {scope.name(number)};
    if (!of_nodes && scope.elements.count(number) > 0)
      return {static_cast<Name>(scope.elements.at(number))};
    return {};
  }

  void require_defined(int line, const Scope& scope, long number, bool of_nodes) const {
    if (mesh_.keeps(scope.name(number)) && kept(scope, number, of_nodes).empty())
      fail(line, fmt::format("{} {} is not defined.", of_nodes ? "node" : "element", number));
  }

  void read_nodes(const Card& card) {
    if (!card["INPUT"].empty() || !(card["SYSTEM"].empty() || normalised(card["SYSTEM"]) == "R"))
      fail(card.line, "nodes must be listed in this file, in Cartesian coordinates.");
    Scope& scope = scope_of(scope_);
    Set set{card["NSET"], true};
    while (const std::optional<Row> row = in_.next_row()) {
      if (row->words.size() < 3)
        fail(row->line, "a node needs its number and its coordinates, parted by commas.");
      const auto node = number<long>(*row, 0);
      const Vec3 position = placement_ * point(*row, 1);
      if (mesh_.keeps(scope.name(node))) {
        if (!mesh_.nodes.emplace(scope.name(node), position).second)
          fail(row->line, fmt::format("node {} is defined twice.", row->words[0]));
        scope.nodes.push_back(node);
      }
      count_entries(1, row->line);
      add_to(set, kept(scope, node, true), row->line);
    }
  }

  /// They may go on in the next rows.
  std::vector<Name> nodes_of_element(std::optional<Row> row, const Scope& scope, int n_nodes) {
    std::vector<Name> nodes;
    for (int first = 1; row; first = 0) {
      for (int k = first; k < count(row->words); ++k) {
        const auto node = number<long>(*row, k);
        require_defined(row->line, scope, node, true);
        nodes.push_back(scope.name(node));
      }
      row = count(nodes) < n_nodes ? in_.next_row() : std::nullopt;
    }
    return nodes;
  }

  void read_elements(const Card& card) {
    if (!card["INPUT"].empty())
      fail(card.line, "elements must be listed in this file.");
    const ElementType& type = mesh_.types.emplace_back(abaqus_type(normalised(card["TYPE"])));
    Scope& scope = scope_of(scope_);
    Set set{card["ELSET"], false};
    while (const std::optional<Row> row = in_.next_row()) {
      MeshFile::Element element{n_elements_++, count(mesh_.types) - 1, number<long>(*row, 0),
                                row->line};
      if (type.kind)
        element.nodes = nodes_of_element(row, scope, type.n_nodes);
      count_entries(1, row->line);
      if (count(element.nodes) != type.n_nodes)
        fail(element.line, fmt::format("{} have {} nodes, but element {} has not.", type.name,
                                       type.n_nodes, element.number));
      std::vector<Name> member;
      if (mesh_.keeps(scope.name(element.number))) {
        member.push_back(mesh_.elements.size());
        scope.elements.emplace(element.number, count(mesh_.elements));
        mesh_.elements.push_back(std::move(element));
      }
      add_to(set, member, row->line);
    }
  }

  void read_set(const Card& card, bool of_nodes) {
    Set set{card[of_nodes ? "NSET" : "ELSET"], of_nodes};
    const std::string scope = card["INSTANCE"].empty() ? scope_ : card["INSTANCE"];
    if (of_nodes && !card["ELSET"].empty()) {
      const std::vector<int> elements = existing(card.line, scope, card["ELSET"], false).elements;
      add_to(set, {}, card.line);
      for (const int element : elements)
        add_to(set, mesh_.elements[element].nodes, card.line);
    }
    const bool ranges = !card["GENERATE"].empty();
    while (const std::optional<Row> row = in_.next_row())
      if (ranges)
        add_to(set, generated(*row, scope_of(scope), of_nodes), row->line);
      else
        for (const std::string& word : row->words)
          if (!word.empty())
            add_to(set, members(row->line, word, scope, of_nodes), row->line);
  }

  /// An entry of a set is a number, "INSTANCE.NUMBER" or the name of another set.
  std::vector<Name> members(int line, const std::string& word, const std::string& scope,
                            bool of_nodes) {
    const std::size_t dot = word.rfind('.');
    const Row last{line, {word.substr(dot + 1)}};
    if (boost::all(last.words[0], boost::is_digit())) {
      const Scope& within = scope_of(dot == std::string::npos ? scope : word.substr(0, dot));
      const auto member = number<long>(last, 0);
      require_defined(line, within, member, of_nodes);
      return kept(within, member, of_nodes);
    }
    const MeshFile::Group& other = existing(line, scope, word, of_nodes);
    return of_nodes ? other.nodes : std::vector<Name>(other.elements.begin(), other.elements.end());
  }

  /// A range may span numbers that do not exist.
  std::vector<Name> generated(const Row& row, const Scope& scope, bool of_nodes) {
    const auto first = number<long>(row, 0);
    const auto last = number<long>(row, 1);
    const long step = std::max(1L, number<long>(row, 2));
    std::vector<Name> found;
    const auto consider = [&](long number) {
      if (number >= first && number <= last && (number - first) % step == 0)
        for (const Name member : kept(scope, number, of_nodes))
          found.push_back(member);
    };
    if ((last - first) / step <= (of_nodes ? count(scope.nodes) : count(scope.elements)))
      for (long number = first; number <= last; number += step)
        consider(number);
    else if (of_nodes)
      std::for_each(scope.nodes.begin(), scope.nodes.end(), consider);
    else
      for (const auto& entry : scope.elements)
        consider(entry.first);
    return found;
  }

  MeshFile mesh_;
  KeywordCards in_;
  std::map<std::string, std::vector<const Card*>> parts_;
  std::map<std::string, Scope> scopes_;
  std::map<std::pair<std::string, bool>, int> sets_;
  std::string scope_;
  Eigen::Isometry3d placement_ = Eigen::Isometry3d::Identity();
  int n_elements_ = 0;
  long n_entries_ = 0;
  double n_words_ = 0; ///< read so far: a place that all ranks count alike
};

} // namespace

MeshFile parse_abaqus(ByteReader bytes, const Team& team) {
  return AbaqusReader(std::move(bytes), team).read();
}

} // namespace lenz::input
