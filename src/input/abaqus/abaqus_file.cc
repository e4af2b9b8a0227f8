#include "abaqus_readers.h"
#include "input/text/text_file.h"

namespace lenz::input {

MeshFile parse_abaqus(std::string bytes, const std::string& file) {
  const std::string text = narrow_text(std::move(bytes), file);
  AbaqusDeck deck(text, file);
  deck.list_cards();
  read_deck_mesh(deck);
  deck.read_sets();
  read_deck_sections(deck);
  const std::vector<DeckSeam> seams = read_deck_seams(deck);
  read_deck_steps(deck);
  close_seams(deck, seams);
  for (auto& [name, nodes] : deck.mesh.instances)
    nodes = std::move(deck.scope(name).nodes);
  deck.mesh.grouping = MeshFile::Grouping::sets;
  deck.mesh.warnings = deck.warnings();
  return std::move(deck.mesh);
}

} // namespace lenz::input
