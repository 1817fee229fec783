#include "problem/keys.h"

#include "base/text.h"
#include "formula/builtins.h"
#include "formula/token.h"
#include "problem/symmetry.h"
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum {
  USES_PLACE = USES_X | USES_GROUP,
  USES_FIRST_ORDER = USES_PLACE | USES_U | USES_GRADIENT,
  USES_ON_BOUNDARY = USES_FIRST_ORDER | USES_NORMAL
};

static const char *const RATE_KEY[NORMS] = {"l2_rate", "h1_rate", "h2_rate"};

/* Where the formula of a key is stored, and what it may depend on. */
typedef struct {
  Formula *target;
  unsigned may_use; /* a set of variables; 0 for a key that holds no function */
  int dim;          /* the least dimension that has this key */
} Slot;

static int axis_of(char digit) {
  return digit >= '1' && digit <= '3' ? digit - '1' : -1;
}

static Slot slot_of(Problem *p, const char *key) {
  const int i = axis_of(key[1]), j = i < 0 ? -1 : axis_of(key[2]);
  if (key[0] == 'a' && j >= 0 && !key[3])
    return (Slot){
        .target = &p->a[pair_of(i, j)], .may_use = USES_FIRST_ORDER, .dim = MAX(i, j) + 1};
  if (key[0] == 'b' && i >= 0 && !key[2])
    return (Slot){.target = &p->b[i], .may_use = USES_FIRST_ORDER, .dim = i + 1};
  const int axis = text_starts_with(key, "beta") ? axis_of(key[4]) : -1;
  if (axis >= 0 && !key[5])
    return (Slot){.target = &p->natural.beta[axis], .may_use = USES_ON_BOUNDARY, .dim = axis + 1};
  const struct {
    const char *key;
    Formula *target;
    unsigned may_use;
  } named[] = {{"c", &p->c, USES_FIRST_ORDER},
               {"f", &p->f, USES_FIRST_ORDER},
               {"g", &p->g, USES_PLACE},
               {"exact", &p->exact, USES_PLACE},
               {"initial", &p->initial, USES_PLACE},
               {"operator", &p->nonlinear, USES_PLACE | USES_SOLUTION},
               {"shape", &p->shape, USES_X},
               {"natural", &p->natural.where, USES_PLACE | USES_NORMAL},
               {"robin", &p->natural.robin, USES_ON_BOUNDARY},
               {"flux", &p->natural.flux, USES_ON_BOUNDARY},
               {"diffusivity", &p->diffusivity, USES_GRADIENT}};
  for (int k = 0; k < COUNT(named); k++)
    if (strcmp(key, named[k].key) == 0)
      return (Slot){.target = named[k].target, .may_use = named[k].may_use, .dim = 1};
  return (Slot){0};
}

bool key_holds_formula(Problem *problem, const char *name) {
  const unsigned may_use = slot_of(problem, name).may_use;
  if (strcmp(name, "shape") == 0)
    return problem->shape != ABSENT;
  return may_use & USES_NORMAL ? problem->natural.where != ABSENT : may_use != 0;
}

/* The least dimension that has the variable v. */
static int variable_dim(int v) {
  if (1U << v & USES_NORMAL)
    return v - VAR_NORMAL + 1;
  if (v >= VAR_DET)
    return 1;
  if (v >= VAR_HESSIAN)
    return PAIR[v - VAR_HESSIAN][1] + 1;
  if (v >= VAR_GRADIENT)
    return v - VAR_GRADIENT + 1;
  return v == VAR_U ? 1 : v - VAR_X + 1;
}

static Status need_dim(Problem *p, const Statement *s, const char *what, int dim, Error *error) {
  p->least_dim = MAX(p->least_dim, dim);
  if (!p->dim || dim <= p->dim)
    return NVFEM_OK;
  const bool has_index = strstr(s->source.text, "x[") != NULL;
  return REFUSE(s, "%s needs %d dimensions, but the problem has %d%s", what, dim, p->dim,
                has_index ? ": x[0] is x, x[1] is y and x[2] is z" : "");
}

/* Returns the end of the message for a variable in a key that may not use it. */
static const char *advice_on(int v) {
  if (1U << v & USES_NORMAL)
    return ": the normal belongs in natural, beta1 to beta3, robin and flux";
  return 1U << v & USES_HESSIAN ? ": second derivatives belong in 'operator'" : "";
}

/* Tells the group names that a key reaches of this use. The initial guess does not count, so that
 * `initial = g` cannot change the meaning of g. */
static void mark_group_names(const Statement *s, Slot slot, Problem *p) {
  for (int k = 0; k < p->group_names.count; k++) {
    GroupName *name = &p->group_names.item[k];
    if (!(s->groups[k / 64] >> k % 64 & 1) || slot.target == &p->initial)
      continue;
    if (slot.target == &p->g)
      name->in_g = true;
    else if (slot.may_use & USES_NORMAL)
      name->in_natural = true;
    else
      name->in_cells = true;
  }
}

static Status read_formula(Statements *all, Statement *s, Slot slot, Problem *p, Error *error) {
  TRY(need_dim(p, s, s->name, slot.dim, error));
  TRY(statements_formula(all, s, slot.target, error));
  mark_group_names(s, slot, p);
  const unsigned used = graph_uses(&p->graph, *slot.target);
  if (used & USES_CONTROLS)
    return REFUSE(s, "%s has a control outside sup(...) or inf(...)", s->name);
  for (int v = 0; v < VAR_SHIFT; v++) {
    if (!(used >> v & 1))
      continue;
    if (!(slot.may_use >> v & 1))
      return REFUSE(s, "%s may not depend on %s%s", s->name, variable_name(v), advice_on(v));
    TRY(need_dim(p, s, variable_name(v), variable_dim(v), error));
  }
  if (slot.target == &p->exact && p->graph.node[*slot.target].search_depth > 0)
    return REFUSE(s, "exact may not have sup or inf, since its second derivatives are needed");
  if (slot.target == &p->shape && p->graph.node[*slot.target].is_condition)
    return REFUSE(
        s,
        "shape is a formula that is zero on the boundary, as x^2 + y^2 - 1, and not a condition");
  if (slot.target == &p->nonlinear && !(used & USES_HESSIAN))
    return REFUSE(s, "the operator has no second derivative, such as uxx");
  if ((slot.may_use == USES_FIRST_ORDER || slot.may_use == USES_ON_BOUNDARY) &&
      used & USES_SOLUTION)
    p->kind = QUASILINEAR;
  return NVFEM_OK;
}

static Status read_dim(const Statement *s, Problem *p, Error *error) {
  double dim;
  if (!text_number(s->value, &dim) || (dim != 1 && dim != 2 && dim != 3))
    return REFUSE(s, "dim is 1, 2 or 3, not '%.60s'", s->value);
  p->dim = (int)dim;
  return NVFEM_OK;
}

static Status read_box(Statements *all, const Statement *s, Problem *p, Error *error) {
  double bound[MAX_BOUNDS] = {0};
  int count;
  TRY(statements_bounds(all, s, bound, &count, error));
  if (count != 2 && count != 4 && count != 6)
    return REFUSE(s, "box takes 'low high', once or for each axis, not %d numbers", count);
  const int pairs = count / 2;
  if (pairs > 1 && p->dim && pairs != p->dim)
    return REFUSE(s, "the box has %d axes, but dim is %d", pairs, p->dim);
  p->dim = pairs > 1 ? pairs : p->dim;
  for (int a = 0; a < 3; a++) {
    const int first = a < pairs ? 2 * a : 0;
    const double low = p->box.low[a] = bound[first], high = p->box.high[a] = bound[first + 1];
    if (low >= high || !isfinite(high - low))
      return REFUSE(s, "the box is empty or infinite: a side goes from %g to %g", low, high);
  }
  return NVFEM_OK;
}

/* The value without the quotes round it, if it has any. */
static Status read_text(const Statement *s, Pool *pool, const char **text, Error *error) {
  const int length = (int)strlen(s->value);
  const bool quoted = length > 1 && strchr("\"'", s->value[0]) &&
                      strchr(s->value + 1, s->value[0]) == s->value + length - 1;
  const int margin = quoted ? 1 : 0;
  char *copy;
  TRY(pool_print(pool, &copy, error, "%.*s", length - 2 * margin, s->value + margin));
  *text = copy;
  return NVFEM_OK;
}

/* A path in the file starts at the file's folder; one in a setting, at the working directory. */
static Status read_mesh(const Statement *s, Problem *p, Error *error) {
  TRY(read_text(s, &p->pool, &p->mesh, error));
  const char *slash = strrchr(p->file, '/');
  if (slash && p->mesh[0] != '/' && !text_starts_with(p->mesh, CATALOGUE_PREFIX) &&
      s->source.file == p->file) {
    char *path;
    TRY(pool_print(&p->pool, &path, error, "%.*s/%s", (int)(slash - p->file), p->file, p->mesh));
    p->mesh = path;
  }
  return NVFEM_OK;
}

static Status read_answer(const Statement *s, bool *yes, Error *error) {
  static const char *const answers[] = {"no", "yes", "false", "true"};
  int choice;
  char what[MAX_NAME + 16];
  snprintf(what, sizeof what, "value of %s", s->name);
  if (text_choose(what, s->value, answers, COUNT(answers), &choice, error))
    return REFUSE(s, "%s", error->message);
  *yes = strcmp(answers[choice], "yes") == 0 || strcmp(answers[choice], "true") == 0;
  return NVFEM_OK;
}

static Status read_rate(Statements *all, const Statement *s, double *rate, Error *error) {
  for (int p = 1; p <= MAX_RATED_DEGREE; p++) {
    Formula f;
    TRY(statements_parse(all, s->source, p, &f, error));
    rate[p] = all->graph->node[f].value;
    if (graph_uses(all->graph, f) || !isfinite(rate[p]))
      return REFUSE(s, "%s must be a finite formula of the degree p alone, such as p + 1", s->name);
  }
  return NVFEM_OK;
}

static Status read_key(Statements *all, Statement *s, Problem *p, Error *error) {
  const Slot slot = slot_of(p, s->name);
  if (slot.target == &p->natural.where && strcasecmp(s->value, "yes") == 0 &&
      !statements_find(all, "yes", true)) {
    p->natural.where = ONE;
    return NVFEM_OK;
  }
  if (slot.may_use)
    return read_formula(all, s, slot, p, error);
  for (int norm = 0; norm < NORMS; norm++)
    if (strcmp(s->name, RATE_KEY[norm]) == 0)
      return read_rate(all, s, p->rate[norm], error);
  if (strcmp(s->name, "title") == 0)
    return read_text(s, &p->pool, &p->title, error);
  if (strcmp(s->name, "source") == 0)
    return read_text(s, &p->pool, &p->source, error);
  if (strcmp(s->name, "mesh") == 0)
    return read_mesh(s, p, error);
  if (strcmp(s->name, "degenerate") == 0)
    return read_answer(s, &p->degenerate, error);
  if (strcmp(s->name, "curved") == 0)
    return read_answer(s, &p->curved, error);
  return NVFEM_OK; /* dim and box have been read already */
}

static Status check_key(const Statements *all, const Statement *s, Problem *p, Error *error) {
  static const char *const others[] = {"dim",    "box",        "mesh",  "title",
                                       "source", "degenerate", "curved"};
  const Slot slot = slot_of(p, s->name);
  bool known = slot.may_use;
  for (int k = 0; k < COUNT(others); k++)
    known |= strcmp(s->name, others[k]) == 0;
  for (int norm = 0; norm < NORMS; norm++)
    known |= strcmp(s->name, RATE_KEY[norm]) == 0;
  if (!known)
    return REFUSE(s,
                  "unknown key '%s'. The keys are dim, box, mesh, shape, curved, a11 to a33, b1 to "
                  "b3, c, f, g, "
                  "exact, operator, initial, diffusivity, degenerate, natural, beta1 to beta3, "
                  "robin, flux, l2_rate, h1_rate, h2_rate, "
                  "title and source; a name of your own needs 'let' or 'control' before it",
                  s->name);
  if (slot.may_use == USES_ON_BOUNDARY && !statements_find(all, "natural", false))
    return REFUSE(s,
                  "'%s' needs the key 'natural', which says where the condition holds: 'natural = "
                  "true' is all of the boundary",
                  s->name);
  const bool in_left_side =
      slot.target != &p->f && slot.may_use & USES_GRADIENT && slot.may_use != USES_ON_BOUNDARY;
  const char *rival = "";
  if (strcmp(s->name, "mesh") == 0)
    rival = "box";
  else if (in_left_side && slot.target != &p->nonlinear)
    rival = "operator";
  if (statements_find(all, rival, false))
    return REFUSE(s, "'%s' and '%s' cannot both be stated", s->name, rival);
  return NVFEM_OK;
}

static void set_defaults(Problem *p) {
  p->title = p->source = "";
  p->least_dim = 1;
  p->box = (Box){.low = {-1, -1, -1}, .high = {1, 1, 1}};
  for (int a = 0; a < 3; a++)
    p->a[pair_of(a, a)] = ONE;
  p->natural = (Natural){.where = ABSENT, .beta = {ABSENT, ABSENT, ABSENT}, .flux = ABSENT};
  for (int norm = 0; norm < NORMS; norm++)
    for (int degree = 1; degree <= MAX_RATED_DEGREE; degree++)
      p->rate[norm][degree] = degree + 1 - norm;
  p->shape = p->nonlinear = p->f = p->g = p->exact = p->initial = p->diffusivity = ABSENT;
}

Status keys_interpret(Statements *all, Problem *problem, Error *error) {
  set_defaults(problem);
  int keys = 0;
  for (int k = 0; k < all->count; k++) {
    Statement *s = &all->item[k];
    Formula unused;
    if (s->is_let) { /* it is parsed even if nothing uses it, so that its faults show */
      TRY(statements_formula(all, s, &unused, error));
    } else {
      TRY(check_key(all, s, problem, error));
      keys++;
    }
  }
  if (keys == 0)
    return BAD_INPUT("%s: the file states no problem: it has no key, such as 'f = 1'",
                     problem->file);
  /* dim and box come first, because the other keys are checked against the dimension. */
  const Statement *dim = statements_find(all, "dim", false);
  const Statement *box = statements_find(all, "box", false);
  if (dim)
    TRY(read_dim(dim, problem, error));
  if (box)
    TRY(read_box(all, box, problem, error));
  for (int k = 0; k < all->count; k++)
    if (!all->item[k].is_let)
      TRY(read_key(all, &all->item[k], problem, error));
  if (problem->nonlinear != ABSENT)
    problem->kind = NONLINEAR;
  if (problem->curved && problem->shape != ABSENT)
    return REFUSE(statements_find(all, "shape", false),
                  "'shape' and 'curved = yes' cannot both be stated: the geometry comes from the "
                  "formula or from the mesh");
  return symmetry_check(all, problem, error);
}
