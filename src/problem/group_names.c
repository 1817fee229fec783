#include "problem/group_names.h"

#include "base/text.h"
#include <string.h>
#include <strings.h>

/* How well a name fits a group, from worst to best. */
typedef enum { NO_FIT, BY_NUMBER, IN_OTHER_CASE, EXACTLY } Fit;

static Fit fit_of(const Group *group, const char *name) {
  double number;
  if (strcmp(group->name, name) == 0)
    return EXACTLY;
  if (strcasecmp(group->name, name) == 0)
    return IN_OTHER_CASE;
  return text_number(name, &number) && number == group->number ? BY_NUMBER : NO_FIT;
}

/* The groups that a name stands for are those of one dimension that it fits best. */
typedef struct {
  const char *name;
  int dim;
  Fit fit; /* NO_FIT if there are none */
} Meaning;

static Meaning meaning_in(const Groups *groups, int dim, const char *name) {
  Meaning m = {.name = name, .dim = dim, .fit = NO_FIT};
  for (Index k = 0; groups && k < groups->groups; k++)
    if (groups->group[k].dim == dim && groups->group[k].elements > 0)
      m.fit = MAX(m.fit, fit_of(&groups->group[k], name));
  return m;
}

static Meaning meaning_at(const GroupScope *scope, Site site, const GroupName *used) {
  const int order[] = {scope->dim - 1, scope->dim, 0};
  if (site == IN_CELLS || used->in_cells)
    return meaning_in(scope->groups, scope->dim, used->name);
  Meaning m = {.fit = NO_FIT};
  for (int k = 0; k < COUNT(order) && m.fit == NO_FIT; k++)
    m = meaning_in(scope->groups, order[k], used->name);
  return m;
}

static bool covers(Meaning m, const Group *group) {
  return m.fit != NO_FIT && group->dim == m.dim && group->elements > 0 &&
         fit_of(group, m.name) == m.fit;
}

bool group_name_means(const GroupScope *scope, const GroupName *name, const Group *group) {
  return !name->in_cells && (name->in_g || name->in_natural) &&
         fit_of(group, name->name) != NO_FIT && covers(meaning_at(scope, ON_BOUNDARY, name), group);
}

/* Returns the condition that the label in `variable` holds one of the groups of a meaning. */
static Formula membership(Graph *g, const Groups *groups, Meaning m, int variable) {
  Formula holds = ZERO;
  for (Index label = 1; label < groups->labels; label++)
    for (Index part = label; part != 0; part = groups->label[part].earlier) {
      if (!covers(m, &groups->group[groups->label[part].group]))
        continue;
      const Formula is_label =
          graph_apply2(g, OP_EQUAL, graph_variable(g, variable), graph_constant(g, label));
      holds = holds == ZERO ? is_label : graph_logical_or(g, is_label, holds);
      break;
    }
  return holds;
}

typedef struct {
  const GroupScope *scope;
  Site site;
  const GroupName *unknown; /* the first name that means nothing at the site, or NULL */
} Binding;

static Formula formula_of(Graph *g, int number, void *context) {
  Binding *b = context;
  const GroupScope *scope = b->scope;
  const GroupName *used = &scope->problem->group_names.item[number];
  const Meaning m = meaning_at(scope, b->site, used);
  if (m.fit != NO_FIT)
    return membership(g, scope->groups, m, m.dim == scope->dim ? VAR_CELL_LABEL : VAR_FACET_LABEL);
  if (!b->unknown)
    b->unknown = used;
  return ZERO;
}

static const char *const KIND[] = {"point", "curve", "surface", "volume"};

/* Appends the groups to the message, as many as it has room for. */
static void list_groups(const Groups *groups, Error *error) {
  enum { ROOM = 1500 };
  for (Index k = 0; k < groups->groups; k++) {
    const Group *group = &groups->group[k];
    if (strlen(error->message) > ROOM) {
      error_set(error, "%s and %d more", error->message, groups->groups - k);
      return;
    }
    error_set(error, "%s%s %s %d", error->message, k > 0 ? "," : "", KIND[group->dim],
              group->number);
    if (group->name[0])
      error_set(error, "%s \"%.80s\"", error->message, group->name);
  }
}

/* Sets the message to the reason why a name means nothing at a site. */
static void explain_unknown(const GroupScope *scope, Site site, const char *name, Error *error) {
  const Groups *groups = scope->groups;
  if (!groups) {
    error_set(error, "a box has no physical groups: use a condition such as x > 0, or a mesh");
    return;
  }
  if (groups->groups == 0) {
    error_set(error, "the mesh has no physical groups");
    return;
  }
  for (Index k = 0; k < groups->groups; k++)
    if (groups->group[k].elements == 0 && fit_of(&groups->group[k], name) != NO_FIT) {
      error_set(error, "the mesh has that name, but no element is tagged with it. MSH 2 loses all "
                       "tags with -save_all (Mesh.SaveAll = 1): leave that out, or save as MSH 4");
      return;
    }
  error_set(error, "the mesh has no such physical group");
  for (int dim = 0; dim < MIN(scope->dim, 3); dim++)
    if (meaning_in(groups, dim, name).fit != NO_FIT)
      error_set(error, "that is a physical %s, but this formula needs a %s%s%s", KIND[dim],
                site == ON_BOUNDARY ? KIND[scope->dim - 1] : "",
                site == ON_BOUNDARY ? " or a " : "", KIND[scope->dim]);
  error_set(error, "%s. Its groups are", error->message);
  list_groups(groups, error);
}

/* Puts the name and its place before the message. */
static Status refuse(const GroupName *name, Error *error) {
  return BAD_INPUT("%s: group(%s): %s", name->place, name->name, error->message);
}

Status group_names_bind(const GroupScope *scope, Site site, Graph *g, Formula *f, Error *error) {
  if (*f == ABSENT || !(graph_uses(g, *f) & USES_GROUP))
    return NVFEM_OK;
  Binding binding = {.scope = scope, .site = site};
  *f = graph_replace_groups(g, *f, formula_of, &binding);
  const GroupName *unknown = binding.unknown;
  if (!unknown)
    return NVFEM_OK;
  explain_unknown(scope, site, unknown->name, error);
  return refuse(unknown, error);
}

static bool is_used_in_cells(const GroupScope *scope, const Group *group) {
  const GroupNames *names = &scope->problem->group_names;
  for (const GroupName *name = names->item; name < names->item + names->count; name++)
    if (name->in_cells && covers(meaning_at(scope, IN_CELLS, name), group))
      return true;
  return false;
}

/* Whether a group has any effect in a key of the boundary. If not, the message says why. One that
 * has an effect inside may be named there for the sake of a common formula. */
static bool has_effect(const GroupScope *scope, const Group *group, Error *error) {
  const Index joined = group->elements - group->loose;
  const bool is_of_facets = group->dim == scope->dim - 1;
  if (joined == 0)
    error_set(error,
              "no element of this group is a %s of a cell. Join it to the domain in Gmsh with "
              "BooleanFragments or Coherence, or embed it, as in 'Curve{7} In Surface{1}'",
              is_of_facets ? "facet" : "vertex");
  else if (group->dim == scope->dim)
    error_set(error,
              "this %s does not reach the boundary. For g to hold round it, name a physical "
              "%s of its outline",
              KIND[group->dim], KIND[group->dim - 1]);
  else
    error_set(error, "no natural condition can hold %s. For g to hold there, name the group in g",
              is_of_facets ? "inside the domain, where this group lies" : "at a point");
  return joined > (group->is_held ? 0 : group->inside) || is_used_in_cells(scope, group);
}

Status group_names_hold(const GroupScope *scope, Groups *groups, Error *error) {
  const GroupNames *names = &scope->problem->group_names;
  const GroupName *end = names->item + names->count;
  for (const GroupName *name = names->item; name < end; name++) {
    if (!name->in_g || name->in_cells)
      continue;
    const Meaning m = meaning_at(scope, ON_BOUNDARY, name);
    if (m.fit == NO_FIT) {
      explain_unknown(scope, ON_BOUNDARY, name->name, error);
      return refuse(name, error);
    }
    for (Index k = 0; k < groups->groups; k++)
      groups->group[k].is_held |= m.dim < scope->dim && covers(m, &groups->group[k]);
  }
  for (const GroupName *name = names->item; name < end; name++)
    for (Index k = 0; k < groups->groups; k++)
      if (group_name_means(scope, name, &groups->group[k]) &&
          !has_effect(scope, &groups->group[k], error))
        return refuse(name, error);
  return NVFEM_OK;
}
