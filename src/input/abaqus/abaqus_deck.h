#pragma once

#include "input/meshes/mesh_file.h"
#include "keyword_cards.h"

namespace lenz::input {

/// An Abaqus file while it is read: its cards, the scopes of its numbers and names, and its sets.
class AbaqusDeck {
public:
  using Row = KeywordCards::Row;

  /// The cards of a part stand once for each of its instances.
  struct Card : KeywordCards::Card {
    std::string scope; ///< the instance; empty in the assembly and outside it
    Eigen::Isometry3d placement = Eigen::Isometry3d::Identity();
  };

  /// Each instance numbers its nodes and elements by itself. These give their indices in the mesh.
  struct Scope {
    std::unordered_map<long, int> nodes;
    std::unordered_map<long, int> elements;
  };

  /// Of a set: the indices of nodes or of elements.
  using Members = std::vector<int>;

  /// What a card adds to. A set exists from its first row on.
  struct Set {
    std::string scope;
    std::string name;
    bool of_nodes;
    int group = -1;
  };

  AbaqusDeck(std::string_view text, const std::string& file) : mesh{file}, in_(text) {}

  MeshFile mesh;

  /// Finds the cards, places the instances, and warns of the keywords that are not applied.
  void list_cards();
  const std::vector<Card>& cards() const { return cards_; }
  /// The card with a keyword and a NAME, as the cards of a scope see it.
  const Card& named(const std::string& keyword, const std::string& name, const Card& user) const;
  void open(const KeywordCards::Card& card) { in_.open(card); }
  std::optional<Row> next_row() { return in_.next_row(); }

  /// An entry that is left out is 0.
  double real(const Row& row, int k);
  long whole(const Row& row, int k);
  Vec3 point(const Row& row, int first);

  Scope& scope(const std::string& name) { return scopes_[normalised(name)]; }
  /// Fails if the number is not defined.
  int index_of(int line, const Scope& scope, long number, bool of_nodes) const;
  void add_to(Set& set, const Members& members, int line);
  /// Reads *ELSET and *NSET, once all nodes and elements are known.
  void read_sets();
  /// Those of a number, "INSTANCE.NUMBER" or the name of a set. With `checked`, a number must be
  /// defined.
  Members members(int line, const std::string& word, const std::string& scope, bool of_nodes,
                  bool checked = false);
  Members set_members(int line, const std::string& name, const std::string& scope, bool of_nodes);

  [[noreturn]] void fail(int line, const std::string& cause) const;
  /// Of the warnings on one topic, the first in the file counts.
  void warn(int line, const std::string& topic, const std::string& text);
  /// Reads a card that the mesh can do without, so that a fault in it is only a warning.
  void tolerantly(const Card& card, const std::function<void()>& read);
  /// In the order of the file.
  std::vector<std::string> warnings() const;

  void count_entries(long n, int line);

private:
  using SetKey = std::pair<std::string, bool>;

  template <typename Number>
  Number number(const Row& row, int k);
  Eigen::Isometry3d placement_of(const KeywordCards::Card& instance);
  void add_card(const KeywordCards::Card& card, const std::string& scope,
                const Eigen::Isometry3d& placement);
  void read_set(int index);
  Members generated(const Row& row, const Scope& scope, bool of_nodes);

  KeywordCards in_;
  std::vector<Card> cards_;
  std::map<std::pair<std::string, std::string>, int> named_cards_;
  std::map<std::string, Scope> scopes_;
  std::map<SetKey, int> sets_;
  std::map<SetKey, std::vector<int>> cards_of_set_;
  std::vector<bool> sets_read_; ///< of each card
  int set_depth_ = 0;
  std::map<std::string, std::pair<int, std::string>> warnings_;
  long n_entries_ = 0;
};

} // namespace lenz::input
