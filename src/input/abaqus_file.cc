#include "lenz/core/limits.h"
#include "mesh_file.h"
#include "number_text.h"
#include "text_table.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

#include <map>
#include <unordered_map>

namespace lenz::input {
namespace {

using geometry::CellKind;
using Words = std::vector<std::string>;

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

struct Row {
  int line;
  Words words;
};

/// A keyword in upper case and without blanks, its parameters likewise, and its data.
struct Card {
  int line;
  std::string keyword;
  std::map<std::string, std::string> parameters;
  std::vector<Row> rows;

  std::string operator[](const std::string& name) const {
    return parameters.count(name) > 0 ? parameters.at(name) : "";
  }
};

std::string normalised(const std::string& word) {
  return boost::to_upper_copy(boost::erase_all_copy(word, " "));
}

std::vector<Card> cards_of(const std::string& text) {
  Words lines;
  boost::split(lines, text, boost::is_any_of("\n"));
  std::vector<Card> cards;
  for (int k = 0; k < count(lines); ++k) {
    const int number = k + 1;
    std::string line = boost::trim_copy(lines[k]);
    if (line.empty() || boost::starts_with(line, "**"))
      continue;
    while (line.front() == '*' && line.back() == ',' && k + 1 < count(lines) &&
           boost::contains(lines[k + 1], "=") && !boost::starts_with(lines[k + 1], "*"))
      line += boost::trim_copy(lines[++k]);
    Words words;
    boost::split(words, boost::trim_right_copy_if(line, boost::is_any_of(", ")),
                 boost::is_any_of(","));
    for (std::string& word : words)
      boost::trim_if(word, boost::is_any_of(" \t\""));
    if (line.front() == '*') {
      Card& card = cards.emplace_back(Card{number, normalised(words.front())});
      for (const std::string& word : words)
        card.parameters[normalised(word.substr(0, word.find('=')))] =
            boost::trim_copy_if(word.substr(word.find('=') + 1), boost::is_any_of(" \t\""));
    } else if (!cards.empty()) {
      cards.back().rows.push_back({number, std::move(words)});
    }
  }
  return cards;
}

class AbaqusReader {
public:
  explicit AbaqusReader(const std::string& file) : mesh_{file} {}

  MeshFile read(const std::string& text) {
    const std::vector<Card> cards = cards_of(text);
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
    return std::move(mesh_);
  }

private:
  /// Each instance numbers its nodes and elements by itself.
  struct Scope {
    std::unordered_map<long, int> nodes;
    std::unordered_map<long, int> elements;
  };

  [[noreturn]] void fail(int line, const std::string& cause) const {
    throw InputError({mesh_.file, line}, cause);
  }

  /// An entry that is left out is 0.
  template <typename Number>
  Number number(const Row& row, int k) const {
    const std::string word =
        k < count(row.words) ? boost::ireplace_all_copy(row.words[k], "d", "e") : "";
    const std::optional<Number> value = word.empty() ? Number{} : number_in<Number>(word);
    if (!value || !(*value < 1e15 && *value > -1e15))
      fail(row.line, not_a_number<Number>(row.words[k]) + ".");
    return *value;
  }

  Vec3 point(const Row& row, int first) const {
    return {number<double>(row, first), number<double>(row, first + 1),
            number<double>(row, first + 2)};
  }

  void begin_scope(const std::string& name) {
    scope_ = name;
    placement_.setIdentity();
  }

  void begin_instance(const Card& card) {
    begin_scope(card["NAME"]);
    for (const Row& row : card.rows)
      if (row.words.size() <= 3) {
        placement_.pretranslate(point(row, 0));
      } else {
        const Vec3 start = point(row, 0);
        const Eigen::AngleAxisd turn(number<double>(row, 6) * pi / 180,
                                     (point(row, 3) - start).normalized());
        placement_.pretranslate(-start).prerotate(turn).pretranslate(start);
      }
    const auto part = parts_.find(normalised(card["PART"]));
    if (part == parts_.end())
      fail(card.line, fmt::format("the part \"{}\" is not defined.", card["PART"]));
    for (const Card* inner : part->second)
      apply(*inner);
  }

  void apply(const Card& card) {
    const std::string& keyword = card.keyword;
    for (const char* refused :
         {"*INCLUDE", "*NGEN", "*NFILL", "*NCOPY", "*NMAP", "*ELGEN", "*ELCOPY"})
      if (keyword == refused)
        fail(card.line,
             keyword + " is not supported.\nGive a file that lists all nodes and elements itself.");
    if (keyword == "*SYSTEM" && !card.rows.empty())
      fail(card.line, "*SYSTEM is not supported.\nGive the nodes in global coordinates.");
    if (keyword == "*NODE")
      read_nodes(card);
    else if (keyword == "*ELEMENT")
      read_elements(card);
    else if (keyword == "*NSET" || keyword == "*ELSET")
      read_set(card, keyword == "*NSET");
    else if (keyword == "*SHELLSECTION" && !card.rows.empty() && card["COMPOSITE"].empty() &&
             card["NODALTHICKNESS"].empty())
      mesh_.groups[existing(card.line, scope_, card["ELSET"], false)].thickness =
          number<double>(card.rows.front(), 0);
  }

  void count_entry(int line) {
    if (++n_entries_ > 4 * limits::mesh_entries)
      fail(line, fmt::format("the mesh and its sets are above the limit of {} entries.",
                             4 * limits::mesh_entries));
  }

  /// A set within an instance goes by both "INSTANCE.SET" and "SET".
  void add_to(const std::string& name, bool of_nodes, int member, int line) {
    count_entry(line);
    if (name.empty())
      return;
    const std::string whole = scope_.empty() ? name : scope_ + "." + name;
    const auto [entry, is_new] =
        sets_.emplace(std::pair{normalised(whole), of_nodes}, count(mesh_.groups));
    if (is_new)
      mesh_.groups.push_back({whole});
    MeshFile::Group& group = mesh_.groups[entry->second];
    (of_nodes ? group.nodes : group.elements).push_back(member);
  }

  int existing(int line, const std::string& scope, const std::string& name, bool of_nodes) const {
    for (const std::string& whole : {fmt::format("{}.{}", scope, name), name})
      if (const auto found = sets_.find({normalised(whole), of_nodes}); found != sets_.end())
        return found->second;
    fail(line, fmt::format("the set \"{}\" is not defined, or is empty.", name));
  }

  int member(int line, const std::string& scope, long number, bool of_nodes) {
    const Scope& within = scopes_[normalised(scope)];
    const auto& known = of_nodes ? within.nodes : within.elements;
    const auto found = known.find(number);
    if (found == known.end())
      fail(line, fmt::format("{} {} is not defined.", of_nodes ? "node" : "element", number));
    return found->second;
  }

  void read_nodes(const Card& card) {
    if (!card["INPUT"].empty() || !(card["SYSTEM"].empty() || normalised(card["SYSTEM"]) == "R"))
      fail(card.line, "nodes must be listed in this file, in Cartesian coordinates.");
    Scope& scope = scopes_[normalised(scope_)];
    for (const Row& row : card.rows) {
      if (row.words.size() < 3)
        fail(row.line, "a node needs its number and its coordinates, parted by commas.");
      if (!scope.nodes.emplace(number<long>(row, 0), count(mesh_.nodes)).second)
        fail(row.line, fmt::format("node {} is defined twice.", row.words[0]));
      add_to(card["NSET"], true, count(mesh_.nodes), row.line);
      mesh_.nodes.emplace_back(placement_ * point(row, 1));
    }
  }

  void read_elements(const Card& card) {
    if (!card["INPUT"].empty())
      fail(card.line, "elements must be listed in this file.");
    const ElementType& type = mesh_.types.emplace_back(abaqus_type(normalised(card["TYPE"])));
    for (auto row = card.rows.begin(); row != card.rows.end(); ++row) {
      MeshFile::Element element{count(mesh_.types) - 1, number<long>(*row, 0), row->line, {}};
      for (int first = 1; type.kind; first = 0, ++row) {
        for (int k = first; k < count(row->words); ++k)
          element.nodes.push_back(member(row->line, scope_, number<long>(*row, k), true));
        if (count(element.nodes) >= type.n_nodes || row + 1 == card.rows.end())
          break;
      }
      if (count(element.nodes) != type.n_nodes)
        fail(element.line, fmt::format("{} have {} nodes, but element {} has not.", type.name,
                                       type.n_nodes, element.number));
      scopes_[normalised(scope_)].elements.emplace(element.number, count(mesh_.elements));
      add_to(card["ELSET"], false, count(mesh_.elements), element.line);
      mesh_.elements.push_back(std::move(element));
    }
  }

  void read_set(const Card& card, bool of_nodes) {
    const std::string name = card[of_nodes ? "NSET" : "ELSET"];
    const std::string scope = card["INSTANCE"].empty() ? scope_ : card["INSTANCE"];
    if (of_nodes && !card["ELSET"].empty())
      for (const int e :
           std::vector(mesh_.groups[existing(card.line, scope, card["ELSET"], false)].elements))
        for (const int node : mesh_.elements[e].nodes)
          add_to(name, true, node, card.line);
    for (const Row& row : card.rows)
      if (card["GENERATE"].empty())
        for (int k = 0; k < count(row.words); ++k)
          for (const int index : members(row, k, scope, of_nodes))
            add_to(name, of_nodes, index, row.line);
      else
        for (const int index : generated(row, scopes_[normalised(scope)], of_nodes))
          add_to(name, of_nodes, index, row.line);
  }

  /// An entry of a set is a number, "INSTANCE.NUMBER" or the name of another set.
  std::vector<int> members(const Row& row, int k, const std::string& scope, bool of_nodes) {
    const std::string& word = row.words[k];
    const std::size_t dot = word.rfind('.');
    const Row last{row.line, {word.substr(dot + 1)}};
    if (word.empty())
      return {};
    if (boost::all(last.words[0], boost::is_digit()))
      return {member(row.line, dot == std::string::npos ? scope : word.substr(0, dot),
                     number<long>(last, 0), of_nodes)};
    const MeshFile::Group& other = mesh_.groups[existing(row.line, scope, word, of_nodes)];
    return of_nodes ? other.nodes : other.elements;
  }

  /// A range may span numbers that do not exist.
  std::vector<int> generated(const Row& row, const Scope& scope, bool of_nodes) const {
    const auto first = number<long>(row, 0);
    const auto last = number<long>(row, 1);
    const long step = std::max(1L, number<long>(row, 2));
    const auto& known = of_nodes ? scope.nodes : scope.elements;
    std::vector<int> found;
    if ((last - first) / step > count(known)) {
      for (const auto& [number, index] : known)
        if (number >= first && number <= last && (number - first) % step == 0)
          found.push_back(index);
      return found;
    }
    for (long number = first; number <= last; number += step)
      if (known.count(number) > 0)
        found.push_back(known.at(number));
    return found;
  }

  MeshFile mesh_;
  std::map<std::string, std::vector<const Card*>> parts_;
  std::map<std::string, Scope> scopes_;
  std::map<std::pair<std::string, bool>, int> sets_;
  std::string scope_;
  Eigen::Isometry3d placement_ = Eigen::Isometry3d::Identity();
  long n_entries_ = 0;
};

} // namespace

MeshFile parse_abaqus(const std::string& bytes, const std::string& file) {
  return AbaqusReader(file).read(decoded_file(bytes, file));
}

} // namespace lenz::input
