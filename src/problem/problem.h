/* A problem as formulas: operator(x, u, Du, D^2u) = f inside, and u = g or a natural
 * condition on the boundary. */
#pragma once

#include "base/box.h"
#include "base/file.h"
#include "base/warning.h"
#include "formula/graph.h"

typedef enum {
  LINEAR,      /* a, b, c and f depend on x alone */
  QUASILINEAR, /* some of them depend on u or Du */
  NONLINEAR    /* the file states `operator`; a, b and c are unused */
} Kind;

enum { ABSENT = -1, MAX_RATED_DEGREE = 20 };

/* By the number of derivatives that it measures. */
typedef enum { L2, H1, H2, NORMS } Norm;
static const char *const NORM_NAME[NORMS] = {"l2", "h1", "h2"};

/* The condition beta . Du + robin u = flux, on the facets at whose centre `where` holds. */
typedef struct {
  Formula where; /* ABSENT if all of the boundary has u = g */
  Formula beta[3], robin, flux;
} Natural;

/* The NAME of a group(NAME) as it was written, with its file and line. A name has an entry for each
 * line that has it, since it may mean a group of cells in one and a group of facets in another. */
typedef struct {
  const char *name, *place;
  /* Whether it is reached from a key of the cells, from g, and from one of the natural condition.
   */
  bool in_cells, in_g, in_natural;
} GroupName;

typedef struct {
  int count;
  GroupName *item; /* count; graph_group numbers them */
} GroupNames;

typedef struct nvfem_problem {
  Pool pool;                  /* owns everything here */
  const char *name;           /* the catalogue name, or the file's name without folder and ending */
  const char *file;           /* for messages */
  const char *title, *source; /* "" if not stated */
  int dim;                    /* 0 if the file leaves it to the mesh */
  int least_dim;              /* the highest axis that the file mentions: z, uz or a33 make it 3 */
  Box box;
  const char *mesh; /* a path from the working directory, a built-in mesh, or NULL */
  Formula shape;    /* its zero set holds the curved part of the boundary; or ABSENT */
  bool curved;      /* `curved = yes`: the geometry is that of the high-order nodes of the mesh */
  Kind kind;
  bool degenerate; /* `degenerate = yes`: A may be semidefinite */
  Graph graph;
  Formula a[MAX_PAIRS], b[3], c; /* by default the identity, 0 and 0 */
  Formula nonlinear;             /* `operator`, or ABSENT */
  Formula f, g, exact, initial;  /* as stated, or ABSENT */
  Formula diffusivity;           /* k(Du) with A : D^2u = div(k Du) / k, or ABSENT */
  Natural natural;               /* as stated, or ABSENT; but robin is 0 by default */
  GroupNames group_names;
  double rate[NORMS][MAX_RATED_DEGREE + 1]; /* the expected order, by degree */
  Warnings warnings;                        /* about the file */
  const char *clash;                        /* the one of them that is about its name, or NULL */
  Bytes text;                               /* of the file */
  char **setting;                           /* settings: those that were applied to it */
  int settings;
} Problem;

/* Opens `name`, a catalogue name or a path, as problem/lookup.h decides. Each of the `count`
 * settings, as "K=50" or "a22=1", replaces the `let` or the key of that name, or adds the key. The
 * caller destroys the problem. */
Status problem_load(const char *name, const char *const *settings, int count, Problem **problem,
                    Error *error);

/* The same, but `pool` owns the problem. */
Status problem_open(Pool *pool, const char *name, const char *const *settings, int count,
                    Problem **problem, Error *error);

/* The same, from the contents of a file. The caller destroys the problem. */
Status problem_parse(Bytes bytes, const char *const *settings, int count, Problem **problem,
                     Error *error);

/* Reads the problem again with one more setting. If that fails, the problem stays as it was. */
Status problem_set(Problem *problem, const char *setting, Error *error);

/* Accepts NULL. */
void problem_destroy(Problem *problem);

/* The files of problems/, built into the library in order of name. The last has name NULL. */
typedef struct {
  const char *name, *text;
} CatalogueEntry;
extern const CatalogueEntry CATALOGUE[];

/* The files problems/meshes/NAME.msh, in the same way. Such a mesh is called catalogue:NAME. */
extern const CatalogueEntry CATALOGUE_MESHES[];
static const char CATALOGUE_PREFIX[] = "catalogue:";
