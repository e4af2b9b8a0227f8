#pragma once

#include "input/text/byte_reader.h"

#include <map>
#include <optional>

namespace lenz::input {

/// In upper case and without blanks.
std::string normalised(const std::string& word);

/// The text of an Abaqus file: keyword lines, each with rows of data below it.
class KeywordCards {
public:
  struct Row {
    int line;
    std::vector<std::string> words;
  };

  /// Where a line begins.
  struct Place {
    std::size_t offset = 0;
    int line = 1;
  };

  /// Its keyword and the names of its parameters are normalised.
  struct Card {
    int line;
    std::string keyword;
    std::map<std::string, std::string> parameters;
    Place data;
    std::string title; ///< the keyword as it is written, in upper case

    bool has(const std::string& name) const { return parameters.count(name) > 0; }
    /// Whether a parameter has a value, which may be abbreviated.
    bool is(const std::string& name, const std::string& value) const {
      const std::string given = normalised((*this)[name]);
      return !given.empty() && value.compare(0, given.size(), given) == 0;
    }
    std::string operator[](const std::string& name) const {
      return parameters.count(name) > 0 ? parameters.at(name) : "";
    }
  };

  explicit KeywordCards(ByteReader bytes) : bytes_(std::move(bytes)) {}

  /// Goes through the file once. The rows stay there until they are asked for.
  std::vector<Card> list();
  void open(const Card& card) { go_to(card.data); }
  /// The next of the open card, until there is none.
  std::optional<Row> next_row();
  Place place() const { return {bytes_.offset(), line_}; }
  void go_to(const Place& place);

private:
  /// Without blanks at its ends.
  std::string next_line();

  ByteReader bytes_;
  int line_ = 1;
};

} // namespace lenz::input
