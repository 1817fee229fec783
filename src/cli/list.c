/* nvfem list. */
#include "cli/commands.h"

#include "study/study.h"

enum { NAME_WIDTH = 18, LISTED_DEGREES = 3 };

static void describe(const char *name, const Problem *p) {
  static const char *const KIND[] = {
      [LINEAR] = "linear", [QUASILINEAR] = "quasilinear", [NONLINEAR] = "nonlinear"};
  printf("%-*s %s\n", NAME_WIDTH, name, p->title);
  printf("%*s %d-D, %s. %s\n", NAME_WIDTH, "", box_dimension(p), KIND[p->kind], p->source);
  printf("%*s Rates in L2, H1 and H2:", NAME_WIDTH, "");
  for (int degree = 1; degree <= LISTED_DEGREES; degree++)
    printf(" P%d %.3g, %.3g, %.3g%s", degree, p->rate[L2][degree], p->rate[H1][degree],
           p->rate[H2][degree], degree < LISTED_DEGREES ? ";" : "\n");
}

Status command_list(Pool *pool, const Arguments *a, Error *error) {
  for (const CatalogueEntry *entry = CATALOGUE; entry->name; entry++) {
    Problem *problem;
    char *name;
    TRY(pool_print(pool, &name, error, "%s%s", CATALOGUE_PREFIX, entry->name));
    TRY(open_problem(pool, a, name, NULL, &problem, error));
    describe(entry->name, problem);
  }
  return NVFEM_OK;
}
