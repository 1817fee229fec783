/* The physical groups of an MSH file: reading them, and labelling the mesh with them. */
#pragma once

#include "io/gmsh_build.h"
#include "io/gmsh_scan.h"

/* A physical group that an entity or an element is in. */
typedef struct {
  int dim, group; /* the group's dimension and number */
  int entity;     /* the tag of the entity, for an entity */
  Index node[4];  /* the dim + 1 corners, as nodes of the listing, for an element */
} Membership;

/* What a file says about its groups and its partitions. */
typedef struct {
  Pool *pool; /* of all this */
  Index names, entities, elements;
  Group *name;         /* names: the groups in $PhysicalNames */
  Membership *entity;  /* entities, by dimension and then by tag */
  Membership *element; /* elements */
  int partitions;      /* or 0 if the file does not say */
  int partition[4]; /* by dimension: the one that all elements so far are in; -1 if there is none */
} GroupListing;

/* Reads the section $PhysicalNames. */
Status gmsh_read_names(Scanner *s, GroupListing *l, Error *error);

/* Reads the section $Entities or $PartitionedEntities of MSH 4. `width` is that of its counts. */
Status gmsh_read_entities(Scanner *s, int width, GroupListing *l, Error *error);

/* Records that something of this dimension is in a partition, or in none if that is 0. */
void gmsh_note_partition(GroupListing *l, int dim, int64_t partition);

/* Records that the element with these dim + 1 corners is in the group of this number. */
Status gmsh_add_to_group(GroupListing *l, int dim, int64_t group, const Index node[4],
                         Error *error);

/* Records that it is in all groups of an entity. */
Status gmsh_add_to_entity(GroupListing *l, int dim, int64_t entity, const Index node[4],
                          Error *error);

/* Gives the mesh, which gmsh_build has made from `listing`, its groups and its labels. */
Status gmsh_label(Pool *pool, GroupListing *l, const Listing *listing, Mesh *mesh, Error *error);
