// Gmsh's own reader names no line, may crash on a damaged file, and runs as a script whatever is
// not a mesh. So the format is read here.
#include "input/text/number_text.h"
#include "input/text/text_file.h"
#include "lenz/core/limits.h"
#include "mesh_file.h"

#include <boost/algorithm/string.hpp>
#include <fmt/format.h>

#include <cstring>
#include <map>
#include <set>

namespace lenz::input {
namespace {

using geometry::CellKind;

/// By Gmsh's number.
std::optional<ElementType> gmsh_type(long number) {
  struct Family {
    const char* name;
    int dimension;
    std::optional<CellKind> kind;
    int n_supported;                       ///< the first of `types`
    std::vector<std::array<int, 2>> types; ///< the number and the nodes
    const char* edges;
  };
  static const std::vector<Family> families{
      {"points", 0, {}, 0, {{15, 1}}, ""},
      {"lines", 1, CellKind::line, 2, {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}}, "01"},
      {"triangles",
       2,
       CellKind::triangle,
       2,
       {{2, 3}, {9, 6}, {20, 9}, {21, 10}, {22, 12}, {23, 15}, {24, 15}, {25, 21}},
       "01 12 20"},
      {"quadrilaterals",
       2,
       CellKind::quadrilateral,
       3,
       {{3, 4}, {16, 8}, {10, 9}, {39, 12}, {36, 16}, {37, 25}, {38, 36}},
       "01 12 23 30"},
      {"tetrahedra",
       3,
       CellKind::tetrahedron,
       2,
       {{4, 4}, {11, 10}, {29, 20}, {30, 35}, {31, 56}},
       "01 12 20 30 32 31"},
      {"hexahedra",
       3,
       CellKind::hexahedron,
       3,
       {{5, 8}, {17, 20}, {12, 27}, {92, 64}, {93, 125}},
       "01 03 04 12 15 23 26 37 45 47 56 67"},
      {"prisms",
       3,
       CellKind::prism,
       3,
       {{6, 6}, {18, 15}, {13, 18}, {90, 40}},
       "01 02 03 12 14 25 34 35 45"},
      {"pyramids", 3, {}, 0, {{7, 5}, {19, 13}, {14, 14}, {118, 30}}, ""}};
  for (const Family& family : families)
    for (int k = 0; k < count(family.types); ++k)
      if (const auto [own, n_nodes] = family.types[k]; own == number)
        return ElementType{fmt::format("{}-node {}", n_nodes, family.name), family.dimension,
                           n_nodes, k < family.n_supported ? family.kind : std::nullopt,
                           k > 0 ? family.edges : ""};
  return std::nullopt;
}

/// Reads words, or numbers that are text or binary as the file is.
class Scanner {
public:
  Scanner(std::string_view bytes, std::string file) : rest_(bytes), file_(std::move(file)) {}

  bool binary = false;
  bool swapped = false;
  std::string section = "$MeshFormat";

  int line() const { return binary ? 0 : line_; }
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError({file_, line()}, fmt::format("in {}, {}.", section, cause));
  }

  bool done() {
    while (!rest_.empty() && is_blank(rest_.front()))
      skip_byte();
    return rest_.empty();
  }

  std::string_view word() {
    if (done())
      fail("the file ends too early");
    return take(std::find_if(rest_.begin(), rest_.end(), is_blank) - rest_.begin());
  }

  std::string_view rest_of_line() {
    const std::size_t n_left = rest_.size();
    const std::string_view text = take_line(rest_);
    line_ += text.size() < n_left ? 1 : 0;
    return text;
  }

  template <typename Number>
  Number text() {
    const std::string_view digits = word();
    const std::optional<Number> value = number_in<Number>(digits);
    if (!value)
      fail(not_a_number<Number>(decoded(std::string(digits.substr(0, 30)))));
    return *value;
  }

  template <typename Number>
  Number number() {
    if (!binary)
      return text<Number>();
    std::string bytes(take(sizeof(Number)));
    if (bytes.size() < sizeof(Number))
      fail("the file ends too early");
    if (swapped)
      std::reverse(bytes.begin(), bytes.end());
    Number value{};
    std::memcpy(&value, bytes.data(), sizeof value);
    return value;
  }

  /// A count of things that are yet to come.
  int checked(std::int64_t n) const {
    if (n > limits::mesh_entries())
      fail(fmt::format("a count of {} is above the limit of {}", n, limits::mesh_entries()));
    if (n < 0 || n > static_cast<std::int64_t>(rest_.size()))
      fail(fmt::format("the file is too short for its count of {}", n));
    return static_cast<int>(n);
  }
  int size() { return checked(number<std::int64_t>()); }

  void skip_to(const std::string& text) {
    while (!rest_.empty() && rest_.substr(0, text.size()) != text)
      skip_byte();
  }

private:
  static constexpr auto is_blank = [](char c) {
    return c == ' ' || c == '\t' || c == '\r' || c == '\n';
  };

  std::string_view take(std::size_t n) {
    const std::string_view bytes = rest_.substr(0, n);
    rest_.remove_prefix(bytes.size());
    return bytes;
  }

  void skip_byte() {
    const char c = take(1).front();
    line_ += c == '\n' || (c == '\r' && rest_.substr(0, 1) != "\n") ? 1 : 0;
  }

  std::string_view rest_;
  std::string file_;
  int line_ = 1;
};

class GmshReader {
public:
  GmshReader(std::string_view bytes, const std::string& file) : mesh_{file}, in_(bytes, file) {}

  MeshFile read() {
    read_sections();
    std::map<Key, std::vector<int>>& groups = physical_.empty() ? entities_ : physical_;
    for (auto& [key, elements] : groups)
      mesh_.groups.push_back({names_[key], key[1], std::move(elements)});
    for (const auto& [key, name] : names_)
      if (!name.empty() && groups.count(key) == 0)
        mesh_.groups.push_back({name, key[1]});
    if (!physical_.empty())
      mesh_.grouping = MeshFile::Grouping::physical;
    return std::move(mesh_);
  }

private:
  using Key = std::array<int, 2>; ///< a dimension and a tag

  void read_sections() {
    if (in_.done() || in_.word() != "$MeshFormat")
      throw InputError({mesh_.file, 1}, "this is not a Gmsh mesh, which begins with $MeshFormat.");
    do {
      read_section();
      const std::string end = "$End" + in_.section.substr(1);
      if (in_.word() != end)
        in_.fail("there is more than its counts say, or " + end + " is missing");
    } while (!in_.done() && !(in_.section = in_.word()).empty());
  }

  void read_section() {
    const std::string& name = in_.section;
    if (name.front() != '$' || !boost::all(name, boost::is_graph())) {
      in_.section = "the text between sections";
      in_.fail("a section such as $Nodes should begin");
    }
    const int line = in_.line();
    in_.rest_of_line();
    if (name == "$MeshFormat")
      read_format();
    else if (name == "$PhysicalNames")
      read_names();
    else if (name == "$Entities")
      read_entities();
    else if (name == "$Nodes")
      legacy_ ? read_legacy_nodes(false) : read_nodes();
    else if (name == "$ParametricNodes" && legacy_)
      read_legacy_nodes(true);
    else if (name == "$Elements")
      legacy_ ? read_legacy_elements() : read_elements();
    else if (name == "$PartitionedEntities")
      in_.fail("the mesh is partitioned. Save it whole");
    else
      pass_over(name, line);
  }

  void pass_over(const std::string& name, int line) {
    static const std::set<std::string> harmless{"$Comments",
                                                "$NodeData",
                                                "$ElementData",
                                                "$ElementNodeData",
                                                "$InterpolationScheme",
                                                "$Parametrizations",
                                                "$GhostElements"};
    if (harmless.count(name) == 0 && passed_over_.insert(name).second)
      mesh_.warnings.push_back(Location{mesh_.file, line}.annotate(
          name == "$Periodic"
              ? "$Periodic is not applied: its faces or edges have matching meshes, but move "
                "independently. If they stand for a repeating part, mesh all of it."
              : fmt::format("the section {} is not known, and is passed over. If it changes the "
                            "part, model that in the case; else remove it.",
                            name)));
    in_.skip_to("$End" + name.substr(1));
  }

  void read_format() {
    const auto version = in_.text<double>();
    legacy_ = version >= 2 && version < 3;
    if (!legacy_ && version != 4.1)
      in_.fail(fmt::format("the version is {}. Save the mesh in version 2.2 or 4.1", version));
    const bool binary = in_.text<int>() != 0;
    if (in_.text<int>() != 8 && binary)
      in_.fail("the numbers do not have 8 bytes. Save the mesh as text");
    in_.rest_of_line();
    in_.binary = binary;
    in_.swapped = binary && in_.number<int>() != 1;
  }

  void read_names() {
    for (int n = in_.checked(in_.text<std::int64_t>()); n > 0; --n) {
      const Key key{in_.text<int>(), in_.text<int>()};
      names_[key] = boost::trim_copy_if(decoded(std::string(in_.rest_of_line())),
                                        boost::is_any_of(" \t\n\""));
    }
  }

  void read_entities() {
    const std::array<int, 4> counts{in_.size(), in_.size(), in_.size(), in_.size()};
    for (int dimension = 0; dimension < 4; ++dimension)
      for (int n = 0; n < counts[dimension]; ++n) {
        std::vector<int>& groups = groups_of_entity_[{dimension, in_.number<int>()}];
        for (int k = 0; k < (dimension == 0 ? 3 : 6); ++k)
          in_.number<double>();
        for (int k = in_.size(); k > 0; --k)
          groups.push_back(std::abs(std::max(in_.number<int>(), -INT_MAX)));
        for (int k = dimension == 0 ? 0 : in_.size(); k > 0; --k)
          in_.number<int>();
      }
  }

  std::int64_t tag() { return legacy_ ? in_.number<int>() : in_.number<std::int64_t>(); }

  void add_node(std::int64_t number) {
    Vec3 position;
    for (double& coordinate : position)
      coordinate = in_.number<double>();
    if (!(position.array().abs() < 1e15).all())
      in_.fail(fmt::format("node {} has no finite position", number));
    if (!node_indices_.emplace(number, count(mesh_.nodes)).second)
      in_.fail(fmt::format("node {} is defined twice", number));
    mesh_.nodes.push_back(position);
  }

  int legacy_count() {
    const int n = in_.checked(in_.text<std::int64_t>());
    in_.rest_of_line();
    return n;
  }

  /// Of a section of blocks, whose other figures are not needed.
  int block_count() {
    const int n = in_.size();
    in_.size();
    tag();
    tag();
    return n;
  }

  /// A parametric one goes on with its entity, and its parameters on that if it is a curve or a
  /// surface.
  void read_legacy_nodes(bool parametric) {
    for (int n = legacy_count(); n > 0; --n) {
      add_node(tag());
      if (!parametric)
        continue;
      const int dimension = in_.number<int>();
      in_.number<int>();
      for (int k = 0; k < dimension && dimension < 3; ++k)
        in_.number<double>();
    }
  }

  void read_nodes() {
    for (int n = block_count(); n > 0; --n) {
      const int dimension = in_.number<int>();
      in_.number<int>();
      const int n_parameters = in_.number<int>() != 0 ? dimension : 0;
      std::vector<std::int64_t> numbers(in_.size());
      for (std::int64_t& number : numbers)
        number = tag();
      for (const std::int64_t number : numbers) {
        add_node(number);
        for (int k = 0; k < n_parameters; ++k)
          in_.number<double>();
      }
    }
  }

  int type() {
    const int number = in_.number<int>();
    const auto [known, is_new] = types_.emplace(number, count(mesh_.types));
    if (is_new) {
      const std::optional<ElementType> found = gmsh_type(number);
      if (!found)
        in_.fail(fmt::format("cells of Gmsh's type {} are not supported", number));
      mesh_.types.push_back(*found);
    }
    return known->second;
  }

  void add_element(std::int64_t number, int type, int entity, const std::vector<int>& groups) {
    MeshFile::Element element{type, number, in_.line()};
    element.nodes.resize(mesh_.types[type].n_nodes);
    for (int& index : element.nodes) {
      const std::int64_t node = tag();
      const auto found = node_indices_.find(node);
      if (found == node_indices_.end())
        in_.fail(fmt::format("element {} has node {}, which is not defined", number, node));
      index = found->second;
    }
    const int dimension = mesh_.types[type].dimension;
    entities_[{dimension, entity}].push_back(count(mesh_.elements));
    for (const int group : groups)
      if (group != 0)
        physical_[{dimension, group}].push_back(count(mesh_.elements));
    mesh_.elements.push_back(std::move(element));
  }

  void read_legacy_elements() {
    int kind = 0;
    int n_tags = 0;
    for (int n = legacy_count(), left_in_run = 0; n > 0; --n, --left_in_run) {
      if (in_.binary && left_in_run <= 0) {
        kind = type();
        left_in_run = in_.checked(in_.number<int>());
        n_tags = in_.checked(in_.number<int>());
      }
      const std::int64_t number = tag();
      if (!in_.binary) {
        kind = type();
        n_tags = in_.checked(in_.number<int>());
      }
      std::vector<int> tags(std::max(n_tags, 2));
      std::generate_n(tags.begin(), n_tags, [&] { return in_.number<int>(); });
      add_element(number, kind, tags[1], {tags[0]});
    }
  }

  void read_elements() {
    for (int n = block_count(); n > 0; --n) {
      const Key entity{in_.number<int>(), in_.number<int>()};
      const int kind = type();
      for (int k = in_.size(); k > 0; --k)
        add_element(tag(), kind, entity[1], groups_of_entity_[entity]);
    }
  }

  MeshFile mesh_;
  Scanner in_;
  bool legacy_ = false;
  std::unordered_map<std::int64_t, int> node_indices_;
  std::set<std::string> passed_over_;
  std::map<int, int> types_;
  std::map<Key, std::string> names_;
  std::map<Key, std::vector<int>> groups_of_entity_;
  std::map<Key, std::vector<int>> physical_;
  std::map<Key, std::vector<int>> entities_;
};

} // namespace

MeshFile parse_gmsh(std::string bytes, const std::string& file) {
  const bool binary =
      boost::starts_with(bytes, "$MeshFormat") && boost::contains(bytes.substr(0, 24), " 1 ");
  if (!binary)
    bytes = narrow_text(std::move(bytes), file);
  return GmshReader(bytes, file).read();
}

} // namespace lenz::input
