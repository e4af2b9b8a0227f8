#pragma once

#include "byte_reader.h"
#include "lenz/core/error.h"
#include "lenz/geometry/cell_mesh.h"

#include <optional>

namespace lenz::input {

struct ElementType {
  std::string name;   ///< in the plural
  int dimension = -1; ///< -1 if it is not known
  int n_nodes = 0;
  /// None if it cannot be part of a solid or a shell.
  std::optional<geometry::CellKind> kind;
  /// The corners between which the next nodes lie, such as "01 12 20". Any further ones are
  /// ignored.
  std::string edges;
};

/// This rank's share of a mesh as a file holds it. Every rank goes through the whole file, and has
/// all its types and groups. Corners run round each face, the lower face of a cell first.
struct MeshFile {
  struct Element {
    int index = 0; ///< among all the file's
    int type = 0;
    long number = 0;
    int line = 0; ///< 0 in a binary file
    std::vector<geometry::Name> nodes;
  };

  /// Of elements, or else of nodes. Its lists are this rank's shares.
  struct Group {
    std::string name;
    std::optional<long> number;
    std::vector<int> elements;
    std::vector<geometry::Name> nodes;
    std::optional<double> thickness; ///< of the shell section that the file gives it
    // These are of all ranks, once `survey` has run.
    double n_elements = 0;
    double n_nodes = 0;
    int dimension = -1; ///< the highest of its elements
  };

  std::string file;
  Team team;
  std::unordered_map<geometry::Name, Vec3> nodes; ///< those whose names this rank keeps
  std::vector<ElementType> types;
  std::vector<Element> elements;
  std::vector<Group> groups;

  bool keeps(geometry::Name name) const;
  const ElementType& type_of(int element) const { return types[elements[element].type]; }

  // These are collective.

  /// Completes what some groups say of all ranks.
  void survey(std::vector<Group>& some) const;
  /// A group of all elements.
  Group whole() const;
  /// Of the elements that the ranks pass, the first in the file, without its nodes.
  std::optional<Element> first_of(const std::vector<int>& some) const;
};

// All of these are collective, and throw an InputError.

/// Gmsh's formats 2.2 and 4.1, as text or binary. Without physical groups, each of the geometry's
/// entities is a group.
MeshFile parse_gmsh(ByteReader bytes, const Team& team);

/// Nodes, elements, sets and shell sections, with parts placed as their instances say.
MeshFile parse_abaqus(ByteReader bytes, const Team& team);

struct CadMeshing {
  bool step = false; ///< a STEP file, whose mesh is in millimetres; else a Gmsh script
  std::optional<double> size;
  int cells_per_turn = 0; ///< on a curved face of a STEP file
};
/// Has Gmsh mesh a file on rank 0.
MeshFile mesh_cad(const std::string& file, const CadMeshing& meshing, const Team& team);

} // namespace lenz::input
