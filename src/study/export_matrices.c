/* The meshes and matrices of `nvfem export`, in Gmsh and Matrix Market files. */
#include "study/export.h"

#include "io/gmsh.h"
#include "io/market.h"
#include "method/boundary.h"

/* The folder of one level. */
typedef struct {
  Pool *work;
  const char *path;
  const Space *space;
  Outputs *outputs; /* of all levels */
} Folder;

static Status open_in_folder(Folder *f, const char *name, FILE **stream, Error *error) {
  char *path;
  TRY(pool_print(f->outputs->pool, &path, error, "%s/%s", f->path, name));
  return outputs_open(f->outputs, path, stream, error);
}

static Status write_dense(Folder *f, const char *name, Index rows, int columns,
                          const double *values, Error *error) {
  FILE *stream;
  TRY(open_in_folder(f, name, &stream, error));
  market_print_dense(stream, rows, columns, values);
  return NVFEM_OK;
}

/* Writes the matrix that has these values on the pattern of the space. */
static Status write_sparse(Folder *f, const char *name, double *values, Error *error) {
  FILE *stream;
  TRY(open_in_folder(f, name, &stream, error));
  const Sparse matrix = sparse_with(&f->space->pattern, values);
  market_print_sparse(stream, &matrix);
  return NVFEM_OK;
}

/* Writes a matrix for each pair of axes, under names such as C12.mtx. */
static Status write_pairs(Folder *f, char letter, double *const *values, Error *error) {
  for (int k = 0; k < pair_count(f->space->dim); k++) {
    char name[32];
    snprintf(name, sizeof name, "%c%d%d.mtx", letter, PAIR[k][0] + 1, PAIR[k][1] + 1);
    TRY(write_sparse(f, name, values[k], error));
  }
  return NVFEM_OK;
}

/* Writes the mesh, the places of the nodes, and the nodes of each cell, numbered from 1. */
static Status write_mesh(Folder *f, Error *error) {
  const Space *s = f->space;
  const Index cells = s->mesh->cells;
  double *nodes;
  FILE *stream;
  TRY(open_in_folder(f, "mesh.msh", &stream, error));
  gmsh_print(stream, s->mesh);
  TRY(write_dense(f, "nodes.mtx", s->dofs, s->dim, s->lattice.x, error));
  TRY(NEW(f->work, nodes, cells * s->local));
  for (Index k = 0; k < cells * s->local; k++)
    nodes[k] = s->lattice.cell[k] + 1;
  return write_dense(f, "cells.mtx", cells, s->local, nodes, error);
}

/* Writes which nodes are fixed, g at those, and any exact solution at all nodes. */
static Status write_nodal_data(Folder *f, const Equation *e, Error *error) {
  const Space *s = f->space;
  double *values;
  TRY(NEW(f->work, values, s->dofs));
  for (Index i = 0; i < s->dofs; i++)
    values[i] = s->fixed[i] ? 1 : 0;
  TRY(write_dense(f, "boundary.mtx", s->dofs, 1, values, error));
  TRY(equation_interpolate(e, e->g, "g", s, s->fixed, values, error));
  TRY(write_dense(f, "g.mtx", s->dofs, 1, values, error));
  if (e->exact == ABSENT)
    return NVFEM_OK;
  TRY(equation_interpolate(e, e->exact, "exact", s, NULL, values, error));
  return write_dense(f, "exact.mtx", s->dofs, 1, values, error);
}

static Status write_hessian(Folder *f, Error *error) {
  HessianMatrices h = {0};
  TRY(hessian_assemble(f->work, f->space, ALL_PAIRS, &h, error));
  TRY(write_pairs(f, 'C', h.C, error));
  return write_sparse(f, "M.mtx", h.mass.matrix.value, error);
}

static Status write_operator(Folder *f, Equation *e, int quadrature, Error *error) {
  const Index entries = sparse_entries(&f->space->pattern);
  Forms forms = {0};
  for (int k = 0; k < pair_count(e->dim); k++)
    TRY(NEW(f->work, forms.B[k], entries));
  TRY(NEW(f->work, forms.L, entries));
  TRY(NEW(f->work, forms.f, f->space->dofs));
  TRY(coefficients_assemble(e, &e->frozen, f->space, (State){0}, quadrature, &forms, error));
  TRY(boundary_assemble(e, &e->frozen, f->space, (State){0}, quadrature, &forms, error));
  TRY(write_pairs(f, 'B', forms.B, error));
  TRY(write_sparse(f, "L.mtx", forms.L, error));
  return write_dense(f, "f.mtx", f->space->dofs, 1, forms.f, error);
}

static Status export_level(Result *r, const Mesh *mesh, const char *directory, int level,
                           Outputs *outputs, Error *error) {
  SCOPED Pool work = {0};
  Space space;
  char *path;
  TRY(pool_print(&work, &path, error, "%s/level%d", directory, level));
  TRY(directory_create(path, error));
  TRY(boundary_space(&work, mesh, r->degree, &r->equation, &space, error));
  Folder folder = {.work = &work, .path = path, .space = &space, .outputs = outputs};
  TRY(write_mesh(&folder, error));
  TRY(write_nodal_data(&folder, &r->equation, error));
  TRY(write_hessian(&folder, error));
  if (r->equation.kind == LINEAR)
    TRY(write_operator(&folder, &r->equation, r->quadrature, error));
  return NVFEM_OK;
}

Status matrices_export(Pool *pool, const Problem *problem, const nvfem_options *o,
                       const char *directory, Outputs *outputs, Result **result, Error *error) {
  SCOPED Pool work = {0};
  Mesh *mesh;
  TRY(result_create(pool, result, error));
  Result *r = *result;
  TRY(study_prepare(problem, o, NULL, r, &(Plan){0}, &mesh, error));
  for (int level = 0; level < level_count(o); level++) {
    if (level > 0)
      TRY(mesh_refine(&work, mesh, &mesh, error));
    TRY(export_level(r, mesh, directory, level, outputs, error));
  }
  return NVFEM_OK;
}
