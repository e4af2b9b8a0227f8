#pragma once

#include "lenz/core/error.h"
#include "lenz/core/team.h"
#include "lenz/geometry/reference_cell.h"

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

/// A mesh as a file holds it. Corners run round each face, the lower face of a cell first.
struct MeshFile {
  struct Element {
    int type = 0;
    long number = 0;
    int line = 0; ///< 0 in a binary file
    std::vector<int> nodes;
  };

  /// Of elements, or else of nodes.
  struct Group {
    std::string name;
    std::optional<long> number;
    std::vector<int> elements;
    std::vector<int> nodes;
    std::optional<double> thickness; ///< of the shell section that the file gives it
  };

  std::string file;
  Points nodes;
  std::vector<ElementType> types;
  std::vector<Element> elements;
  std::vector<Group> groups;

  const ElementType& type_of(int element) const { return types[elements[element].type]; }
  /// The highest among some elements; -1 for none.
  int dimension(const std::vector<int>& some) const {
    int highest = -1;
    for (const int element : some)
      highest = std::max(highest, type_of(element).dimension);
    return highest;
  }
};

// All of these throw an InputError.

/// Gmsh's formats 2.2 and 4.1, as text or binary. Without physical groups, each of the geometry's
/// entities is a group.
MeshFile parse_gmsh(const std::string& bytes, const std::string& file);

/// Nodes, elements, sets and shell sections, with parts placed as their instances say.
MeshFile parse_abaqus(const std::string& bytes, const std::string& file);

struct CadMeshing {
  bool step = false; ///< a STEP file, whose mesh is in millimetres; else a Gmsh script
  std::optional<double> size;
  int cells_per_turn = 0; ///< on a curved face of a STEP file
};
/// Has Gmsh mesh a file on rank 0. Collective.
MeshFile mesh_cad(const std::string& bytes, const std::string& file, const CadMeshing& meshing,
                  const Team& team);

} // namespace lenz::input
