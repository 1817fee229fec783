#include "io/gmsh_groups.h"

#include "base/text.h"
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Gmsh writes the number of a group with a minus sign where an entity is in it reversed. */
static int group_number(int64_t tag) {
  return tag < -INT_MAX || tag > INT_MAX ? INT_MAX : abs((int)tag);
}

/* Reads the rest of the line, which is a name in quotes, as UTF-8. */
static Status read_name(Scanner *s, Pool *pool, const char **name, Error *error) {
  const char *line = s->bytes.data + s->at;
  const size_t length = strcspn(line, "\r\n");
  char *copy, *decoded;
  TRY(pool_print(pool, &copy, error, "%.*s", (int)MIN(length, INT_MAX), line));
  TRY(text_decode(pool, (Bytes){.name = s->bytes.name, .data = copy, .size = strlen(copy)},
                  &decoded, error));
  char *text = text_trim(decoded), *last_quote = strrchr(text, '"');
  if (text[0] == '"' && last_quote > text) {
    *last_quote = '\0';
    text++;
  }
  *name = text_trim(text);
  s->at += length;
  return NVFEM_OK;
}

/* Each group has a line of text, even in a binary file: its dimension, its number and its name. */
Status gmsh_read_names(Scanner *s, GroupListing *l, Error *error) {
  int64_t count, dim, number;
  TRY(scan_count(s, AS_TEXT, &count, error));
  for (int64_t k = 0; k < count; k++) {
    TRY(scan_integer(s, AS_TEXT, &dim, error));
    TRY(scan_integer(s, AS_TEXT, &number, error));
    if (dim < 0 || dim > 3)
      return MALFORMED(s, "a physical group has the dimension %lld", (long long)dim);
    Group group = {.dim = (int)dim, .number = group_number(number)};
    TRY(read_name(s, l->pool, &group.name, error));
    TRY(GROW(l->pool, l->name, l->names));
    l->name[l->names++] = group;
  }
  return NVFEM_OK;
}

void gmsh_note_partition(GroupListing *l, int dim, int64_t partition) {
  const bool is_same = l->partition[dim] == 0 || l->partition[dim] == partition;
  l->partition[dim] = is_same && partition > 0 ? group_number(partition) : -1;
}

/* Passes over a count and as many runs of `each` tags. */
static Status skip_list(Scanner *s, int width, int each, Error *error) {
  int64_t count;
  TRY(scan_count(s, width, &count, error));
  return scan_ignore(s, INT_WIDTH, each * count, error);
}

/* An entity has its tag, its place or its bounds, its groups and, unless it is a point, the
 * entities that bound it. A partitioned one has its parent and its partitions after the tag. It
 * repeats the groups of the parent, also where it is only a cut through that. */
static Status read_entity(Scanner *s, int width, int dim, bool partitioned, GroupListing *l,
                          Error *error) {
  int64_t tag, parent_dim = dim, partitions = 0, partition, groups, group;
  double ignored;
  TRY(scan_integer(s, INT_WIDTH, &tag, error));
  if (partitioned) {
    TRY(scan_integer(s, INT_WIDTH, &parent_dim, error));
    TRY(scan_ignore(s, INT_WIDTH, 1, error));
    TRY(scan_count(s, width, &partitions, error));
  }
  for (int64_t k = 0; k < partitions; k++) {
    TRY(scan_integer(s, INT_WIDTH, &partition, error));
    gmsh_note_partition(l, dim, partition);
  }
  for (int k = 0; k < (dim == 0 ? 3 : 6); k++)
    TRY(scan_real(s, REAL_WIDTH, &ignored, error));
  TRY(scan_count(s, width, &groups, error));
  for (int64_t k = 0; k < groups; k++) {
    TRY(scan_integer(s, INT_WIDTH, &group, error));
    if (parent_dim != dim)
      continue;
    TRY(GROW(l->pool, l->entity, l->entities));
    l->entity[l->entities++] =
        (Membership){.dim = dim, .group = group_number(group), .entity = (int)tag};
  }
  return dim == 0 ? NVFEM_OK : skip_list(s, width, 1, error);
}

static int by_entity(const void *first, const void *second) {
  const Membership *a = first, *b = second;
  return a->dim != b->dim ? a->dim - b->dim : COMPARE(a->entity, b->entity);
}

Status gmsh_read_entities(Scanner *s, int width, GroupListing *l, Error *error) {
  const bool partitioned = strcmp(s->section, "PartitionedEntities") == 0;
  int64_t partitions, count[4];
  if (partitioned) { /* it starts with the number of partitions, and the ghost entities */
    TRY(scan_integer(s, width, &partitions, error));
    l->partitions = group_number(partitions);
    TRY(skip_list(s, width, 2, error));
  }
  for (int dim = 0; dim <= 3; dim++)
    TRY(scan_count(s, width, &count[dim], error));
  for (int dim = 0; dim <= 3; dim++)
    for (int64_t k = 0; k < count[dim]; k++)
      TRY(read_entity(s, width, dim, partitioned, l, error));
  if (l->entities > 0)
    qsort(l->entity, (size_t)l->entities, sizeof *l->entity, by_entity);
  return NVFEM_OK;
}

Status gmsh_add_to_group(GroupListing *l, int dim, int64_t group, const Index node[4],
                         Error *error) {
  if (group == 0)
    return NVFEM_OK;
  if (l->elements == INDEX_MAX / 2)
    return BAD_INPUT("the physical groups have too many elements for the index type");
  TRY(GROW(l->pool, l->element, l->elements));
  l->element[l->elements++] = (Membership){
      .dim = dim, .group = group_number(group), .node = {node[0], node[1], node[2], node[3]}};
  return NVFEM_OK;
}

Status gmsh_add_to_entity(GroupListing *l, int dim, int64_t entity, const Index node[4],
                          Error *error) {
  if (l->entities == 0)
    return NVFEM_OK;
  const Membership key = {.dim = dim, .entity = (int)entity}, *end = l->entity + l->entities;
  const Membership *m = bsearch(&key, l->entity, (size_t)l->entities, sizeof key, by_entity);
  while (m && m > l->entity && by_entity(m - 1, &key) == 0)
    m--;
  for (; m && m < end && by_entity(m, &key) == 0; m++)
    TRY(gmsh_add_to_group(l, dim, m->group, node, error));
  return NVFEM_OK;
}

static int by_group(const void *first, const void *second) {
  const Membership *a = first, *b = second;
  return a->dim != b->dim ? a->dim - b->dim : COMPARE(a->group, b->group);
}

static int by_number(const void *first, const void *second) {
  const Group *a = first, *b = second;
  return a->dim != b->dim ? a->dim - b->dim : COMPARE(a->number, b->number);
}

/* Appends a group with a copy of its name, which it has if $PhysicalNames lists it. */
static Status add_group(Pool *pool, const GroupListing *l, Group group, Groups *groups,
                        Error *error) {
  const Group *named =
      l->names ? bsearch(&group, l->name, (size_t)l->names, sizeof group, by_number) : NULL;
  char *name;
  TRY(pool_print(pool, &name, error, "%s", named ? named->name : ""));
  group.name = name;
  TRY(GROW(pool, groups->group, groups->groups));
  groups->group[groups->groups++] = group;
  return NVFEM_OK;
}

typedef struct {
  Pool *pool;
  const Listing *listing;
  const Mesh *mesh;
  /* [k][is_inner] is the label that was last made from label k, or 0. */
  Index (*successor)[2];
} Labeller;

/* Adds the last group to the set of *label. */
static Status extend_label(const Labeller *l, bool is_inner, Index *label, Error *error) {
  Groups *groups = l->mesh->groups;
  const Index group = groups->groups - 1;
  Index *successor = &l->successor[*label][is_inner];
  if (groups->label[*label].group == group)
    return NVFEM_OK;
  if (groups->label[*successor].group != group) {
    TRY(GROW(l->pool, groups->label, groups->labels));
    groups->label[groups->labels] =
        (Label){.earlier = *label, .group = group, .is_inner = is_inner};
    *successor = groups->labels++;
  }
  *label = *successor;
  return NVFEM_OK;
}

/* Puts the cell, facet or vertex that an element is into the last group, and counts it there. A
 * facet is labelled in each of its cells. */
static Status label_element(const Labeller *l, const Membership *m, Error *error) {
  const Mesh *mesh = l->mesh;
  Group *group = &mesh->groups->group[mesh->groups->groups - 1];
  int facet;
  Index cell = gmsh_find(l->listing, mesh, m->dim, m->node, -1, &facet);
  group->elements++;
  if (cell < 0) {
    group->loose++;
    return NVFEM_OK;
  }
  const bool is_inside = m->dim == mesh->dim
                             ? mesh->boundary[cell] == 0
                             : m->dim < mesh->dim - 1 || !mesh_on_boundary(mesh, cell, facet);
  group->inside += is_inside;
  if (m->dim == mesh->dim)
    return extend_label(l, false, &mesh->cell_label[cell], error);
  if (m->dim == 0 && mesh->dim > 1)
    return extend_label(l, false, &mesh->vertex_label[l->listing->vertex_of[m->node[0]]], error);
  while (m->dim == mesh->dim - 1 && cell >= 0) {
    TRY(extend_label(l, is_inside, &mesh->facet_label[cell * (mesh->dim + 1) + facet], error));
    cell = gmsh_find(l->listing, mesh, m->dim, m->node, cell, &facet);
  }
  return NVFEM_OK;
}

Status gmsh_label(Pool *pool, GroupListing *l, const Listing *listing, Mesh *mesh, Error *error) {
  Groups *groups;
  Labeller labeller = {.pool = pool, .listing = listing, .mesh = mesh};
  TRY(NEW(pool, groups, 1));
  TRY(NEW(pool, mesh->cell_label, mesh->cells));
  TRY(NEW(pool, mesh->facet_label, mesh->cells * (mesh->dim + 1)));
  TRY(NEW(pool, mesh->vertex_label, mesh->vertices));
  TRY(NEW(l->pool, labeller.successor, l->elements + 1));
  TRY(GROW(pool, groups->label, 0));
  groups->label[groups->labels++] = (Label){.group = -1};
  mesh->groups = groups;
  if (l->names > 0)
    qsort(l->name, (size_t)l->names, sizeof *l->name, by_number);
  if (l->elements > 0)
    qsort(l->element, (size_t)l->elements, sizeof *l->element, by_group);
  for (Index k = 0; k < l->elements; k++) {
    const Membership *m = &l->element[k];
    if (k == 0 || by_group(m - 1, m) != 0)
      TRY(add_group(pool, l, (Group){.dim = m->dim, .number = m->group}, groups, error));
    TRY(label_element(&labeller, m, error));
  }
  const size_t filled = (size_t)groups->groups;
  for (Index k = 0; k < l->names; k++)
    if (!filled || !bsearch(&l->name[k], groups->group, filled, sizeof *l->name, by_number))
      TRY(add_group(pool, l, l->name[k], groups, error));
  return NVFEM_OK;
}
