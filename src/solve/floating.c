/* The bordered system is solved through a regular one, T = S + s e e^T, which ties one node to zero
 * as a spring would. With T v = f, T z = m and T y = s e, the solution is
 *
 *   u = v - shift z + level y,   where `level` is u at that node.
 *
 * If the rows of S sum to zero, y is 1 and needs no solve. */
#include "solve/floating.h"

#include "fem/integrals.h"
#include "linalg/vector.h"
#include "problem/natural.h"
#include "solve/nonlinear.h"

bool is_floating(const Equation *equation, const Space *space) {
  return space->is_all_natural && !has_zeroth_order_term(equation);
}

Status floating_prepare(Pool *pool, Equation *e, Discretisation *d, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &d->space;
  TRY(NEW(pool, d->volume, space->dofs));
  TRY(coefficients_assemble(e, &(Linear){.f = ONE}, space, (State){0}, d->quadrature,
                            &(Forms){.f = d->volume}, error));
  if (e->exact == ABSENT)
    return NVFEM_OK;
  Field field = {.file = e->file, .name = {"exact"}};
  Integrals all;
  TRY(program_compile(&work, &e->graph, (Formula[]){e->exact, ONE}, 2, &field.program, error));
  TRY(field_integrate(space, &field, (State){0}, d->quadrature, &all, error));
  d->mean = all.sum[0] / all.sum[1];
  return NVFEM_OK;
}

/* Sets *total to the integral of the residual of a quasilinear equation and its natural condition,
 * where u is the constant `level`. It is NaN if they are not finite there. */
static Status imbalance_at(const Task *task, double level, double *total, Error *error) {
  SCOPED Pool work = {0};
  Equation *e = task->equation;
  Graph *g = &e->graph;
  const Formula with[VARIABLES] = {[VAR_U] = graph_constant(g, level)};
  const Formula parts[] = {e->newton.f, natural_term(e, &e->newton).f};
  *total = 0;
  for (int k = 0; k < COUNT(parts); k++) {
    const Formula part = graph_substitute(g, parts[k], USES_SOLUTION, with);
    Field field = {.file = e->file, .name = {"the residual"}};
    Integrals all;
    TRY(program_compile(&work, g, &part, 1, &field.program, error));
    const Status status = (k == 0 ? field_integrate : field_integrate_natural)(
        &task->d->space, &field, (State){0}, 0, &all, error);
    TRY(unless_recoverable(status, error));
    *total += status == NVFEM_OK ? all.sum[0] : NAN;
  }
  return NVFEM_OK;
}

Status floating_start(const Task *task, double *level, Error *error) {
  enum { MAX_DOUBLINGS = 30 };
  const Equation *e = task->equation;
  const bool floats = is_floating(e, &task->d->space);
  *level = e->kind == LINEAR ? 0 : 1;
  if (floats)
    *level = task->d->mean;
  if (floats || e->kind != QUASILINEAR)
    return NVFEM_OK;
  double at_one, total;
  TRY(imbalance_at(task, 1, &at_one, error));
  /* The first of -1, 2, -2, 4, -4, ... at which the imbalance has the other sign is taken. */
  for (int k = 1; k <= 2 * MAX_DOUBLINGS; k++) {
    const double next = ldexp(k % 2 == 0 ? 1 : -1, k / 2);
    TRY(imbalance_at(task, next, &total, error));
    if (total * at_one <= 0) {
      *level = next == -1 ? 1 : next;
      break;
    }
  }
  return NVFEM_OK;
}

/* It sums the differences from u[0], so that a large constant in u costs no digits. */
static double mean_of(const Discretisation *d, const double *u) {
  long double sum = 0, volume = 0;
  for (Index i = 0; i < d->space.dofs; i++) {
    sum += d->volume[i] * (u[i] - u[0]);
    volume += d->volume[i];
  }
  return u[0] + (double)(sum / volume);
}

/* Returns the factor of the multiple of m that is nearest to v. */
static double part_along(Index n, const double *m, const double *v) {
  const double norm = vector_norm(n, m);
  return vector_dot(n, v, m) / norm / norm;
}

/* Returns the mean that the unknown of a linear step must have. */
static double wanted_mean(const Task *task, Unknown unknown) {
  if (unknown == AN_EIGENFUNCTION)
    return 0;
  const double now = mean_of(task->d, task->solution->u);
  const double wanted = has_zeroth_order_term(task->equation) ? now : task->d->mean;
  return unknown == THE_CORRECTION ? wanted - now : wanted;
}

/* Returns the node that is nearest to the middle of the mesh. */
static Index central_node(const Space *space) {
  const Box box = mesh_bounds(space->mesh);
  Index best = 0;
  double least = INFINITY;
  for (Index i = 0; i < space->dofs; i++) {
    double offset[3] = {0};
    for (int a = 0; a < MIN(space->dim, 3); a++)
      offset[a] = space->lattice.x[i * space->dim + a] - (box.low[a] + box.high[a]) / 2;
    if (length_of(offset) < least) {
      least = length_of(offset);
      best = i;
    }
  }
  return best;
}

/* Turns S into T. The spring is as stiff as the diagonal of the operator at its node. */
static void tie_node(const System *s, Index node) {
  const Index diagonal = sparse_find(&s->P, node, node);
  double stiffness = s->P.value[diagonal];
  for (int k = 0; k < s->blocks; k++)
    stiffness += nodal_mean(&s->mass, s->B[k], node) * s->C[k][diagonal];
  s->P.value[diagonal] += stiffness;
  s->row_sum[node] += stiffness;
}

/* Returns the error that the goal allows in u. */
static double allowed_by(const Goal *goal, Index n, const double *u) {
  const Interval range = vector_range(n, u);
  const double judged = goal->tolerance ? goal->tolerance(goal->context, u) : 0;
  return fmax(fmax(judged, goal->absolute), goal->reduction * (range.high - range.low));
}

/* The system T, with the parts of the solution that do not depend on f. */
typedef struct {
  const Task *task;
  const System *tied;
  Index node;
  double *m, *z, *y;       /* dofs */
  double z_error, y_error; /* those that the iteration has left */
} Border;

/* Solves T x = load from zero, to a relative accuracy. Its steps are added to *progress, and *left
 * gets the error that it has left. */
static Status solve_further(const Border *b, double *load, double accuracy, double *x,
                            Progress *progress, double *left, Error *error) {
  const Discretisation *d = b->task->d;
  const Goal goal = {.reduction = accuracy, .foreseen = accuracy, .trace = b->task->plan->trace};
  Progress own = {.gain = progress->gain};
  System tied = *b->tied;
  tied.f = load;
  TRY(system_solve(&tied, d->solver, d->hierarchy, &goal, x, &own, error));
  progress->steps += own.steps;
  *left = own.error;
  return NVFEM_OK;
}

/* Finds z and y, accurately enough for this v. The part of z in u is v at the tied node, and
 * elsewhere at most about as many times that as there are nodes along an axis. T 1 is s e plus
 * `sums`, the sums of the rows of S, which gives y. */
static Status find_parts(Border *b, const Goal *goal, const double *v, double *sums,
                         Progress *progress, Error *error) {
  const Space *space = &b->task->d->space;
  const double part = fabs(v[b->node]) * pow(space->dofs, 1.0 / space->dim);
  const double accuracy = fmax(fmin(allowed_by(goal, space->dofs, v) / part, 1e-3), 1e-13);
  TRY(solve_further(b, b->m, accuracy, b->z, progress, &b->z_error, error));
  if (vector_largest(space->dofs, sums) != 0)
    TRY(solve_further(b, sums, fmin(accuracy, 1e-8), b->y, progress, &b->y_error, error));
  for (Index i = 0; i < space->dofs; i++)
    b->y[i] = 1 - b->y[i];
  return NVFEM_OK;
}

/* Turns v into the u that has this mean, and takes the shift from the right-hand side. */
static Status combine(const Border *b, double mean, double *v, Progress *progress, Error *error) {
  const Discretisation *d = b->task->d;
  const double z_mean = mean_of(d, b->z), y_mean = mean_of(d, b->y), gap = mean - mean_of(d, v);
  const double v_tied = v[b->node], z_tied = b->z[b->node], y_short = 1 - b->y[b->node];
  /* This is Cramer's rule for the two conditions: on u at the tied node, and on its mean. */
  const double determinant = z_tied * y_mean + y_short * z_mean;
  const double shift = (v_tied * y_mean - y_short * gap) / determinant;
  const double level = (z_tied * gap + z_mean * v_tied) / determinant;
  if (!isfinite(shift) || !isfinite(level))
    return FAILED("%s: the problem is singular even with its mean fixed", b->task->equation->file);
  vector_update(d->space.dofs, -shift, b->z, 1, v);
  vector_update(d->space.dofs, level, b->y, 1, v);
  vector_update(d->space.dofs, -shift, b->m, 1, b->tied->f);
  progress->error += fabs(shift) * b->z_error + fabs(level) * b->y_error;
  b->task->solution->shift += shift;
  return NVFEM_OK;
}

/* Solves T v = f. It starts from v less the constant that makes it zero at the tied node. */
static Status solve_for_v(const Border *b, const Goal *goal, double *v, Progress *progress,
                          Error *error) {
  const Discretisation *d = b->task->d;
  const double at_node = v[b->node];
  for (Index i = 0; i < d->space.dofs; i++)
    v[i] -= at_node;
  return system_solve(b->tied, d->solver, d->hierarchy, goal, v, progress, error);
}

Status floating_solve(const Task *task, const Linear *linear, const System *s, const Goal *goal,
                      double *u, Progress *progress, Error *error) {
  SCOPED Pool work = {0};
  const Discretisation *d = task->d;
  const Index n = d->space.dofs;
  Solution *solution = task->solution;
  solution->is_shifted =
      is_floating(task->equation, &d->space) || vector_largest(n, s->row_sum) == 0;
  if (!solution->is_shifted) {
    solution->shift = 0;
    return system_solve(s, d->solver, d->hierarchy, goal, u, progress, error);
  }
  const double mean = wanted_mean(task, linear->unknown);
  Border b = {.task = task, .tied = s, .m = s->border, .node = central_node(&d->space)};
  double *sums;
  TRY(NEW(&work, sums, n));
  TRY(NEW(&work, b.z, n));
  TRY(NEW(&work, b.y, n));
  vector_copy(n, s->row_sum, sums);
  /* An iteration finds only the change of the shift, so that its small steps are accurate. It
   * starts from the last shift or, in Newton's method, from the one that the residual shows. */
  const double before = solution->shift;
  const bool is_correction = linear->unknown == THE_CORRECTION;
  const double guess = is_correction ? part_along(n, b.m, s->f) : before;
  solution->shift = is_correction && linear->per_shift != ZERO ? before + guess : guess;
  vector_update(n, -guess, b.m, 1, s->f);
  tie_node(s, b.node);
  TRY(solve_for_v(&b, goal, u, progress, error));
  const double allowed_in_v = allowed_by(goal, n, u);
  TRY(find_parts(&b, goal, u, sums, progress, error));
  TRY(combine(&b, mean, u, progress, error));
  /* Data that are far from compatible give v a peak at the tied node, and so a looser goal than u
   * has. The shifted data do not. */
  if (goal->tolerance && allowed_in_v > 2 * allowed_by(goal, n, u)) {
    TRY(solve_for_v(&b, goal, u, progress, error));
    TRY(combine(&b, mean, u, progress, error));
  }
  const Interval response = vector_range(n, b.z);
  const bool is_nonlinear_in_shift =
      graph_uses(&task->equation->graph, linear->per_shift) >> VAR_F_SHIFT & 1;
  solution->shift_step =
      is_nonlinear_in_shift ? fabs(solution->shift - before) * (response.high - response.low) : 0;
  return NVFEM_OK;
}
