/* Reads the sections $MeshFormat, $Nodes and $Elements, and the counts of $Entities. The sections
 * about physical groups go to gmsh_groups.c if they are wanted, and all others are skipped. */
#include "io/gmsh.h"

#include "base/memory.h"
#include "base/text.h"
#include "io/gmsh_build.h"
#include "io/gmsh_curves.h"
#include "io/gmsh_foreign.h"
#include "io/gmsh_groups.h"
#include "io/gmsh_types.h"
#include "mesh/cell_map.h"
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The most nodes or elements, such that an Index can count the corners of all cells. */
enum { MAX_ENTRIES = INDEX_MAX / 4 };

/* A node's tag in the file, and its index in the listing. */
typedef struct {
  int64_t tag;
  Index node;
} TaggedNode;

typedef struct {
  Scanner scanner;
  Pool *pool;
  int version;   /* 2 or 4; 0 before $MeshFormat */
  int tag_width; /* the width of a binary tag or count */
  GmshParts parts;
  Listing listing;
  GroupListing groups;
  CurvedListing curves;
  TaggedNode *tagged; /* nodes; sorted by tag after each $Nodes */
  bool consecutive;   /* the tags count up by one, so a node is found without a search */
  bool has_elements, curved, is_periodic;
  bool has_surfaces; /* the geometry has some, whether or not their elements were saved */
} Reader;

/* $MeshFormat has the version, whether the file is binary, and a data size. A binary file then has
 * the integer 1, which shows its byte order. */
static Status read_format(Reader *r, Error *error) {
  Scanner *s = &r->scanner;
  double version;
  int64_t binary, size, one;
  TRY(scan_real(s, AS_TEXT, &version, error));
  if (!(version >= 2 && version <= 2.2) && version != 4.1)
    return MALFORMED(s, "MSH version %g is not read: save with -format msh41 or msh22", version);
  TRY(scan_integer(s, AS_TEXT, &binary, error));
  TRY(scan_integer(s, AS_TEXT, &size, error));
  r->version = (int)version;
  r->tag_width = r->version == 4 && size == 8 ? 8 : INT_WIDTH;
  s->binary = s->swapped = false;
  if (!binary)
    return NVFEM_OK;
  if (size != 8 && (size != 4 || r->version == 2))
    return MALFORMED(s, "a data size of %" PRId64 " bytes is not read", size);
  TRY(scan_line_end(s, error));
  s->binary = true;
  TRY(scan_integer(s, INT_WIDTH, &one, error));
  s->swapped = one != 1;
  if (one != 1 && one != 1 << 24) /* the latter is 1 with its bytes reversed */
    return MALFORMED(s, "the mark of byte order is not 1");
  return NVFEM_OK;
}

static Status check_room(Reader *r, int64_t entries, Error *error) {
  if (entries > MAX_ENTRIES)
    return MALFORMED(&r->scanner, "the mesh is too large for the index type");
  /* GROW doubles an array when its length is a power of two, so memory is checked then. */
  enum { LEAST_CHECKED = 1 << 20, BYTES_PER_ENTRY = 128 };
  const bool is_power_of_two = (entries & (entries - 1)) == 0;
  if (entries < LEAST_CHECKED || !is_power_of_two)
    return NVFEM_OK;
  return memory_check(BYTES_PER_ENTRY * (double)entries, r->listing.file, error);
}

static Status read_node_tag(Reader *r, Error *error) {
  Listing *l = &r->listing;
  TRY(check_room(r, l->nodes, error));
  TRY(GROW(r->pool, l->x, l->nodes));
  TRY(GROW(r->pool, r->tagged, l->nodes));
  TaggedNode *tagged = &r->tagged[l->nodes];
  tagged->node = l->nodes++;
  return scan_integer(&r->scanner, r->tag_width, &tagged->tag, error);
}

static Status read_position(Scanner *s, double x[3], Error *error) {
  for (int a = 0; a < 3; a++) {
    TRY(scan_real(s, REAL_WIDTH, &x[a], error));
    if (!(fabs(x[a]) <= 1e100))
      return MALFORMED(s, "the coordinate %g is not finite, or is beyond 1e100", x[a]);
  }
  return NVFEM_OK;
}

static Status skip_parameters(Scanner *s, int64_t count, Error *error) {
  double ignored;
  for (int64_t k = 0; k < count; k++)
    TRY(scan_real(s, REAL_WIDTH, &ignored, error));
  return NVFEM_OK;
}

/* In MSH 2 a node is its tag and x y z. A parametric one goes on with the dimension and the tag of
 * its entity, and then u on a curve or u v on a surface. */
static Status read_nodes_2(Reader *r, bool parametric, Error *error) {
  Scanner *s = &r->scanner;
  int64_t count, dim;
  TRY(scan_count(s, AS_TEXT, &count, error));
  TRY(scan_line_end(s, error));
  for (int64_t k = 0; k < count; k++) {
    TRY(read_node_tag(r, error));
    TRY(read_position(s, r->listing.x[r->listing.nodes - 1], error));
    if (parametric) {
      TRY(scan_integer(s, INT_WIDTH, &dim, error));
      TRY(scan_ignore(s, INT_WIDTH, 1, error));
      TRY(skip_parameters(s, dim % 3, error)); /* a node in a volume has none */
    }
  }
  return NVFEM_OK;
}

/* A block of nodes has a header (dimension, entity, whether it is parametric, count), then the tags
 * of all its nodes, and then their positions. */
static Status read_node_block(Reader *r, int64_t *count, Error *error) {
  Scanner *s = &r->scanner;
  int64_t dim, parametric;
  TRY(scan_integer(s, INT_WIDTH, &dim, error));
  TRY(scan_ignore(s, INT_WIDTH, 1, error));
  TRY(scan_integer(s, INT_WIDTH, &parametric, error));
  TRY(scan_count(s, r->tag_width, count, error));
  const Index first = r->listing.nodes;
  for (int64_t k = 0; k < *count; k++)
    TRY(read_node_tag(r, error));
  for (Index node = first; node < r->listing.nodes; node++) {
    TRY(read_position(s, r->listing.x[node], error));
    TRY(skip_parameters(s, parametric ? dim : 0, error));
  }
  return NVFEM_OK;
}

static int by_tag(const void *first, const void *second) {
  const TaggedNode *a = first, *b = second;
  return COMPARE(a->tag, b->tag);
}

/* Prepares the tags for find_node, and refuses a tag that is used twice. */
static Status sort_tags(Reader *r, Error *error) {
  if (!r->tagged)
    return NVFEM_OK;
  r->consecutive = true;
  for (Index k = 0; k < r->listing.nodes; k++)
    r->consecutive &= r->tagged[k].node == k &&
                      (uint64_t)r->tagged[k].tag - (uint64_t)r->tagged[0].tag == (uint64_t)k;
  if (!r->consecutive)
    qsort(r->tagged, (size_t)r->listing.nodes, sizeof *r->tagged, by_tag);
  for (Index k = 1; k < r->listing.nodes; k++)
    if (r->tagged[k].tag == r->tagged[k - 1].tag)
      return BAD_INPUT("%s: node %" PRId64 " is listed twice", r->listing.file, r->tagged[k].tag);
  return NVFEM_OK;
}

/* Returns the index of the node that has this tag, or -1 if there is none. */
static Index find_node(const Reader *r, int64_t tag) {
  if (!r->tagged)
    return -1;
  const uint64_t offset = (uint64_t)tag - (uint64_t)r->tagged[0].tag;
  if (r->consecutive)
    return offset < (uint64_t)r->listing.nodes ? (Index)offset : -1;
  const TaggedNode *tagged = bsearch(&(TaggedNode){.tag = tag}, r->tagged, (size_t)r->listing.nodes,
                                     sizeof(TaggedNode), by_tag);
  return tagged ? tagged->node : -1;
}

/* Reads the next `count` nodes of an element. A missing one is -1 if it is not `required`. */
static Status read_element_nodes(Reader *r, bool required, int64_t tag, int count, Index *node,
                                 Error *error) {
  Scanner *s = &r->scanner;
  for (int k = 0; k < count; k++) {
    int64_t node_tag;
    TRY(scan_integer(s, r->tag_width, &node_tag, error));
    node[k] = find_node(r, node_tag);
    if (node[k] < 0 && required)
      return MALFORMED(s, "element %" PRId64 " has node %" PRId64 ", which $Nodes does not list",
                       tag, node_tag);
  }
  return NVFEM_OK;
}

/* Keeps all nodes of a cell of higher order, whose corners have been read. */
static Status read_curved_element(Reader *r, ElementType type, const Simplex *element,
                                  Error *error) {
  CurvedListing *c = &r->curves;
  const int corners = type.dim + 1, order = type.order;
  if (order == 0)
    return MALFORMED(&r->scanner,
                     "`curved = yes` needs complete elements, but element %" PRId64
                     " has nodes only on its edges: mesh with Mesh.SecondOrderIncomplete = 0",
                     element->tag);
  if (c->order != 0 && c->order != order)
    return MALFORMED(
        &r->scanner,
        "`curved = yes` needs elements of one order, but the mesh has orders %d and %d", c->order,
        order);
  c->order = order;
  c->nodes = type.nodes;
  Index node[MAX_ORDER_NODES];
  memcpy(node, element->vertex, sizeof element->vertex);
  TRY(read_element_nodes(r, true, element->tag, type.nodes - corners, node + corners, error));
  for (int k = 0; k < type.nodes; k++) {
    const size_t used = (size_t)c->elements * (size_t)type.nodes + (size_t)k;
    TRY(GROW(r->pool, c->node, used));
    c->node[used] = node[k];
  }
  c->elements++;
  return NVFEM_OK;
}

/* Reads the nodes of an element. Only the elements of the highest dimension so far are kept as
 * cells. `owner` is its physical group in MSH 2, and its entity in MSH 4. A line may name a missing
 * corner, which check_lines reports if the lines turn out to be the cells. */
static Status read_element(Reader *r, ElementType type, int64_t tag, int64_t owner, Error *error) {
  Scanner *s = &r->scanner;
  Listing *l = &r->listing;
  if (type.dim > l->dim) {
    l->dim = type.dim;
    l->elements = 0;
    r->curved = false;
    r->curves = (CurvedListing){0};
  }
  const bool is_cell = type.dim >= MAX(l->dim, 1);
  if (!is_cell && !r->parts.groups)
    return scan_ignore(s, r->tag_width, type.nodes, error);
  Simplex element = {.tag = tag};
  TRY(read_element_nodes(r, type.dim > 1, tag, type.dim + 1, element.vertex, error));
  if (r->parts.groups && r->version == 2)
    TRY(gmsh_add_to_group(&r->groups, type.dim, owner, element.vertex, error));
  else if (r->parts.groups)
    TRY(gmsh_add_to_entity(&r->groups, type.dim, owner, element.vertex, error));
  if (is_cell) {
    TRY(check_room(r, l->elements, error));
    TRY(GROW(r->pool, l->element, l->elements));
    l->element[l->elements++] = element;
    r->curved |= type.nodes > type.dim + 1;
    if (r->parts.curves && type.nodes > type.dim + 1)
      return read_curved_element(r, type, &element, error);
  }
  return scan_ignore(s, r->tag_width, type.nodes - type.dim - 1, error);
}

/* An element of MSH 2 has `count` tags: its physical group, its entity, the number of its
 * partitions, and those. */
static Status read_tags(Reader *r, int dim, int64_t count, int64_t *group, Error *error) {
  int64_t tag[4] = {0};
  for (int k = 0; k < MIN(count, COUNT(tag)); k++)
    TRY(scan_integer(&r->scanner, INT_WIDTH, &tag[k], error));
  *group = tag[0];
  gmsh_note_partition(&r->groups, dim, tag[3]);
  return scan_ignore(&r->scanner, INT_WIDTH, count - COUNT(tag), error);
}

/* In a text file of MSH 2, an element is its tag, its type, the number of its groups, those groups,
 * and its nodes. */
static Status read_text_element_2(Reader *r, Error *error) {
  Scanner *s = &r->scanner;
  int64_t tag, groups, group;
  ElementType type = {0};
  TRY(scan_integer(s, AS_TEXT, &tag, error));
  TRY(gmsh_read_type(s, &type, error));
  TRY(scan_count(s, AS_TEXT, &groups, error));
  TRY(read_tags(r, type.dim, groups, &group, error));
  return read_element(r, type, tag, group, error);
}

/* A binary file of MSH 2 has its elements in runs. A run starts with their type, their number and
 * the number of groups of each, and then has the tag, the groups and the nodes of each. This reads
 * one run, but no more than *left elements, and takes those off *left. */
static Status read_binary_run_2(Reader *r, int64_t *left, Error *error) {
  Scanner *s = &r->scanner;
  int64_t count, groups;
  ElementType type = {0};
  TRY(gmsh_read_type(s, &type, error));
  TRY(scan_count(s, INT_WIDTH, &count, error));
  TRY(scan_count(s, INT_WIDTH, &groups, error));
  count = MIN(count, *left);
  for (int64_t k = 0; k < count; k++) {
    int64_t tag, group;
    TRY(scan_integer(s, INT_WIDTH, &tag, error));
    TRY(read_tags(r, type.dim, groups, &group, error));
    TRY(read_element(r, type, tag, group, error));
  }
  *left -= count;
  return NVFEM_OK;
}

static Status read_elements_2(Reader *r, Error *error) {
  Scanner *s = &r->scanner;
  int64_t count;
  TRY(scan_count(s, AS_TEXT, &count, error));
  TRY(scan_line_end(s, error));
  if (s->binary) {
    while (count > 0)
      TRY(read_binary_run_2(r, &count, error));
    return NVFEM_OK;
  }
  for (int64_t k = 0; k < count; k++)
    TRY(read_text_element_2(r, error));
  return NVFEM_OK;
}

/* A block of elements has a header (dimension, entity, type, count), and then the tag and the nodes
 * of each element. */
static Status read_element_block(Reader *r, int64_t *count, Error *error) {
  Scanner *s = &r->scanner;
  ElementType type = {0};
  int64_t entity;
  TRY(scan_ignore(s, INT_WIDTH, 1, error));
  TRY(scan_integer(s, INT_WIDTH, &entity, error));
  TRY(gmsh_read_type(s, &type, error));
  TRY(scan_count(s, r->tag_width, count, error));
  for (int64_t k = 0; k < *count; k++) {
    int64_t tag;
    TRY(scan_integer(s, r->tag_width, &tag, error));
    TRY(read_element(r, type, tag, entity, error));
  }
  return NVFEM_OK;
}

/* A section of MSH 4 has the numbers of its blocks and of their entries, the least and the greatest
 * tag, and then the blocks. */
static Status read_blocks(Reader *r, Status read_block(Reader *, int64_t *, Error *),
                          Error *error) {
  Scanner *s = &r->scanner;
  int64_t blocks, stated, found = 0;
  TRY(scan_count(s, r->tag_width, &blocks, error));
  TRY(scan_count(s, r->tag_width, &stated, error));
  TRY(scan_ignore(s, r->tag_width, 2, error));
  for (int64_t k = 0; k < blocks; k++) {
    int64_t count = 0;
    TRY(read_block(r, &count, error));
    found += count;
  }
  if (found != stated)
    return MALFORMED(s, "$%s announces %" PRId64 " entries, but has %" PRId64, s->section, stated,
                     found);
  return NVFEM_OK;
}

/* In MSH 4, $Entities starts with the numbers of points, curves, surfaces and volumes. */
static Status read_entities(Reader *r, Error *error) {
  Scanner *s = &r->scanner;
  const size_t start = s->at;
  int64_t surfaces;
  TRY(scan_ignore(s, r->tag_width, 2, error));
  TRY(scan_integer(s, r->tag_width, &surfaces, error));
  r->has_surfaces = surfaces > 0;
  s->at = start;
  return r->parts.groups ? gmsh_read_entities(s, r->tag_width, &r->groups, error)
                         : scan_section_skip(s, error);
}

/* $Periodic starts with the number of its links, which MSH 2 always has as text. */
static Status read_periodic(Reader *r, Error *error) {
  Scanner *s = &r->scanner;
  int64_t links;
  if (scan_integer(s, r->version == 2 ? AS_TEXT : r->tag_width, &links, error) == NVFEM_OK)
    r->is_periodic |= links != 0;
  return scan_section_skip(s, error);
}

static Status read_section(Reader *r, Error *error) {
  Scanner *s = &r->scanner;
  const bool parametric = strcmp(s->section, "ParametricNodes") == 0;
  const bool nodes = parametric || strcmp(s->section, "Nodes") == 0;
  if (strcmp(s->section, "MeshFormat") == 0)
    return read_format(r, error);
  if (strcmp(s->section, "NOD") == 0)
    return MALFORMED(s, "MSH version 1 is not read: save with -format msh41 or msh22");
  if (strcmp(s->section, "Entities") == 0 && r->version == 4)
    return read_entities(r, error);
  if (strcmp(s->section, "PartitionedEntities") == 0 && r->version == 4)
    return gmsh_read_entities(s, r->tag_width, &r->groups, error);
  if (strcmp(s->section, "PhysicalNames") == 0 && r->parts.groups)
    return gmsh_read_names(s, &r->groups, error);
  if (strcmp(s->section, "Periodic") == 0)
    return read_periodic(r, error);
  if (!nodes && strcmp(s->section, "Elements") != 0)
    return scan_section_skip(s, error);
  if (!r->version)
    return MALFORMED(s, "$%s comes before $MeshFormat", s->section);
  if (nodes) {
    TRY(r->version == 2 ? read_nodes_2(r, parametric, error)
                        : read_blocks(r, read_node_block, error));
    return sort_tags(r, error);
  }
  r->has_elements = true;
  return r->version == 2 ? read_elements_2(r, error) : read_blocks(r, read_element_block, error);
}

/* Whether all nodes have y = z = 0, up to rounding. */
static bool lies_on_x_axis(const Listing *l) {
  double along = 0;
  double across = 0;
  for (Index node = 0; node < l->nodes; node++) {
    along = fmax(along, fabs(l->x[node][0] - l->x[0][0]));
    across = fmax(across, fmax(fabs(l->x[node][1]), fabs(l->x[node][2])));
  }
  return across <= 1e-9 * along;
}

/* A file with no triangles or tetrahedra is a 1-D mesh if it has lines along the x axis and no
 * surface in its geometry. Any other is the boundary of a domain whose cells were not saved. */
static Status check_lines(const Reader *r, Error *error) {
  const Listing *l = &r->listing;
  if (l->elements == 0 || r->has_surfaces || !lies_on_x_axis(l))
    return BAD_INPUT(
        "%s: the mesh has no triangles or tetrahedra. Gmsh saves only the physical "
        "groups if there are any: is a Physical Surface (or Physical Volume) missing?%s",
        l->file,
        r->has_surfaces ? ""
                        : " A 1-D mesh needs a Physical Curve, and all its nodes on the x axis");
  for (Index e = 0; e < l->elements; e++)
    if (l->element[e].vertex[0] < 0 || l->element[e].vertex[1] < 0)
      return BAD_INPUT("%s: element %" PRId64 " has a node that $Nodes does not list", l->file,
                       l->element[e].tag);
  return NVFEM_OK;
}

/* A text editor may have added a byte-order mark, or saved the file as UTF-16. */
static Status undo_encoding(Pool *pool, Bytes *bytes, Error *error) {
  const unsigned char *b = (const unsigned char *)bytes->data;
  /* A mark starts with a byte from 0xef up, and ASCII in UTF-16 has a zero among two bytes. */
  if (bytes->size < 2 || (b[0] && b[1] && b[0] < 0xef))
    return NVFEM_OK;
  char *text;
  TRY(text_decode(pool, *bytes, &text, error));
  *bytes = (Bytes){.name = bytes->name, .data = text, .size = strlen(text)};
  return NVFEM_OK;
}

static Status read_listing(Reader *r, Error *error) {
  Scanner *s = &r->scanner;
  TRY(undo_encoding(r->pool, &s->bytes, error));
  TRY(scan_section(s, error));
  while (s->section[0]) {
    TRY(read_section(r, error));
    TRY(scan_section_end(s, error));
    TRY(scan_section(s, error));
  }
  if (!r->has_elements)
    return MALFORMED(s, "no $Elements: the file is cut off, or was saved before meshing");
  return r->listing.dim < 2 ? check_lines(r, error) : NVFEM_OK;
}

Status gmsh_parse(Pool *pool, Bytes bytes, GmshParts parts, Mesh **mesh, GmshRemarks *remarks,
                  Error *error) {
  SCOPED Pool work = {0};
  Reader r = {.scanner = {.bytes = bytes},
              .pool = &work,
              .parts = parts,
              .listing = {.file = bytes.name},
              .groups = {.pool = &work}};
  const Status status = read_listing(&r, error);
  if (status != NVFEM_OK && !r.version)
    gmsh_name_foreign_format(r.scanner.bytes, error);
  TRY(status);
  TRY(NEW(pool, *mesh, 1));
  TRY(NEW(&work, r.listing.vertex_of, r.listing.nodes));
  TRY(gmsh_build(pool, &r.listing, *mesh, error));
  if (parts.groups || r.curves.order > 0)
    TRY(gmsh_index(&work, &r.listing, *mesh, error));
  if (parts.groups)
    TRY(gmsh_label(pool, &r.groups, &r.listing, *mesh, error));
  if (r.curves.order > 0) {
    mesh_shorten_diagonals(*mesh);
    TRY(gmsh_curve(pool, &r.curves, &r.listing, *mesh, error));
  }
  *remarks = (GmshRemarks){
      .has_high_order = r.curved,
      .is_periodic = r.is_periodic,
      .partition = r.groups.partitions == 1 ? 0 : MAX(r.groups.partition[r.listing.dim], 0),
      .partitions = r.groups.partitions};
  return NVFEM_OK;
}

Status gmsh_read(Pool *pool, const char *path, GmshParts parts, Mesh **mesh, GmshRemarks *remarks,
                 Error *error) {
  SCOPED Pool work = {0};
  Bytes bytes;
  TRY(file_read(&work, path, SIZE_MAX / 4, &bytes, error));
  return gmsh_parse(pool, bytes, parts, mesh, remarks, error);
}
