/* A method of your own: that of Feng, Hennings and Neilan for continuous A, which takes second
 * derivatives cell by cell and makes up for it with the jumps of the flux:
 *
 *   sum_K (A : D^2U + b . DU + c U, v)_K - sum_F (n . A [DU], v)_F = (f, v).
 *
 * cc method.c $(pkg-config --cflags --libs nvfem) -o method
 * ./method hoelder sign-jump > mine.csv
 * nvfem compare --with mine.csv --plot both.png */
#include <nvfem.h>
#include <stdio.h>

static double cell(const nvfem_point *at, const nvfem_jet *u, const nvfem_jet *v) {
  double left = at->c * u->value;
  for (int i = 0; i < at->dim; i++) {
    left += at->b[i] * u->gradient[i];
    for (int j = 0; j < at->dim; j++)
      left += at->a[i][j] * u->hessian[i][j];
  }
  return left * v->value;
}

static double facet(const nvfem_point *at, const nvfem_jet u[2], const nvfem_jet v[2]) {
  double flux = 0;
  for (int i = 0; i < at->dim; i++)
    for (int j = 0; j < at->dim; j++)
      flux += at->normal[i] * at->a[i][j] * (u[0].gradient[j] - u[1].gradient[j]);
  return -flux * v[0].value;
}

static double load(const nvfem_point *at, const nvfem_jet *v) {
  return at->f * v->value;
}

int main(int argc, char **argv) {
  const nvfem_form form = {.name = "fhn", .cell = cell, .facet = facet, .load = load};
  const nvfem_options options = {.form = &form, .degree = 2, .n = 8, .levels = 4, .h2_error = true};
  nvfem_error error;
  int failed = 0;
  puts("problem,method,degree,dofs,h,l2_error,h1_error,h2_error,seconds");
  for (int k = 1; k < argc && !failed; k++) {
    nvfem_problem *problem = NULL;
    nvfem_result *result = NULL;
    failed = nvfem_problem_load(argv[k], &problem, &error) ||
             nvfem_solve(problem, &options, &result, &error);
    for (int level = 0; !failed && level < options.levels; level++) {
      const nvfem_level *l = nvfem_result_level(result, level);
      printf("%s,%s,%d,%d,%g,%g,%g,%g,%g\n", argv[k], form.name, options.degree, l->dofs, l->h,
             l->l2_error, l->h1_error, l->h2_error, l->seconds);
    }
    nvfem_result_destroy(result);
    nvfem_problem_destroy(problem);
  }
  if (failed)
    fprintf(stderr, "%s\n", error.message);
  return failed;
}
