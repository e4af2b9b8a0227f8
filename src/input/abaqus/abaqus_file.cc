#include "abaqus_readers.h"

namespace lenz::input {

MeshFile parse_abaqus(ByteReader bytes, const Communicator& comm) {
  AbaqusDeck deck(std::move(bytes), comm);
  NodalThicknesses thicknesses;
  std::vector<DeckSeam> seams;
  comm.agree_on_earliest(
      [&] {
        deck.list_cards();
        read_deck_nodes(deck);
        read_deck_elements(deck);
        deck.read_sets();
        thicknesses = read_deck_sections(deck);
        seams = read_deck_seams(deck);
        read_deck_steps(deck);
      },
      [&] { return deck.place(); });
  apply_nodal_thicknesses(deck, thicknesses);
  close_seams(deck, seams);
  deck.mesh.grouping = MeshFile::Grouping::sets;
  deck.mesh.warnings = deck.warnings();
  deck.mesh.survey(deck.mesh.groups);
  return std::move(deck.mesh);
}

} // namespace lenz::input
