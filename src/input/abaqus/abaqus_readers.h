#pragma once

#include "abaqus_deck.h"

/// Each reader applies the cards of one subject, wherever in a deck they stand. None communicates,
/// unless it is called collective.
namespace lenz::input {

/// *NODE and *SYSTEM.
void read_deck_nodes(AbaqusDeck& deck);
/// *ELEMENT.
void read_deck_elements(AbaqusDeck& deck);

/// What *NODAL THICKNESS gives, and the elements whose sections ask for it.
struct NodalThicknesses {
  std::unordered_map<geometry::Name, std::pair<int, double>> of_node; ///< the line and the value
  std::vector<bool> sections;
};
/// Sections, with their materials and distributions.
NodalThicknesses read_deck_sections(AbaqusDeck& deck);
/// Gives each of those elements the mean over its corners. Collective.
void apply_nodal_thicknesses(AbaqusDeck& deck, const NodalThicknesses& given);

/// A constraint that makes some nodes follow others.
struct DeckSeam {
  const AbaqusDeck::Card* card;
  int line;
  /// This rank's shares of the nodes that follow, and of those that lead.
  std::array<AbaqusDeck::Members, 2> sides;
  bool hinged = false; ///< whether it leaves rotations free
};
/// *MPC, *EQUATION, *TIE and *CONTACT PAIR.
std::vector<DeckSeam> read_deck_seams(AbaqusDeck& deck);
/// Merges the nodes of seams that coincide, and warns of the others. Collective.
void close_seams(AbaqusDeck& deck, const std::vector<DeckSeam>& seams);

/// Notes the nodes of *BOUNDARY, and warns of a load ahead of *FREQUENCY.
void read_deck_steps(AbaqusDeck& deck);

} // namespace lenz::input
