/* The public interface, as a host program meets it. */
#include "harness.h"

#include "base/foreign.h"
#include <gsl/gsl_errno.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

static void destroy_problem(void *problem) {
  nvfem_problem_destroy(problem);
}

static void destroy_result(void *result) {
  nvfem_result_destroy(result);
}

static Status load(Pool *pool, const char *name, nvfem_problem **problem, Error *error) {
  TRY(nvfem_problem_load(name, problem, PUBLIC_ERROR));
  return pool_defer(pool, destroy_problem, *problem, error);
}

static Status solve(Pool *pool, const nvfem_problem *problem, nvfem_options options,
                    nvfem_result **result, Error *error) {
  TRY(nvfem_solve(problem, &options, result, PUBLIC_ERROR));
  return pool_defer(pool, destroy_result, *result, error);
}

TEST(null_arguments_and_bad_indices_are_refused) {
  nvfem_problem *problem, *other;
  nvfem_result *result, *none;
  nvfem_index nodes[NVFEM_MAX_CELL_NODES];
  double x[3];
  OK(load(pool, "test1", &problem, error));
  OK(solve(pool, problem, (nvfem_options){.n = 2}, &result, error));
  REFUSED(nvfem_problem_load(NULL, &other, PUBLIC_ERROR), NVFEM_BAD_INPUT,
          "nvfem_problem_load: an arg");
  REFUSED(nvfem_problem_load("test1", NULL, PUBLIC_ERROR), NVFEM_BAD_INPUT, "NULL");
  REFUSED(nvfem_problem_parse(NULL, "f = 1", &other, PUBLIC_ERROR), NVFEM_BAD_INPUT, "NULL");
  REFUSED(nvfem_problem_parse("p", NULL, &other, PUBLIC_ERROR), NVFEM_BAD_INPUT, "NULL");
  REFUSED(nvfem_problem_set(NULL, "f=1", PUBLIC_ERROR), NVFEM_BAD_INPUT, "NULL");
  REFUSED(nvfem_problem_set(problem, NULL, PUBLIC_ERROR), NVFEM_BAD_INPUT, "NULL");
  REFUSED(nvfem_solve(NULL, NULL, &none, PUBLIC_ERROR), NVFEM_BAD_INPUT, "NULL");
  REFUSED(nvfem_solve(problem, NULL, NULL, PUBLIC_ERROR), NVFEM_BAD_INPUT, "NULL");
  REFUSED(nvfem_result_write_csv(NULL, "u.csv", PUBLIC_ERROR), NVFEM_BAD_INPUT, "NULL");
  REFUSED(nvfem_result_write_vtu(result, NULL, PUBLIC_ERROR), NVFEM_BAD_INPUT, "NULL");
  CU_ASSERT(!other && !none);
  CU_ASSERT(nvfem_problem_load("no such problem", &other, NULL) == NVFEM_BAD_INPUT);
  CU_ASSERT(nvfem_solve(problem, &(nvfem_options){.degree = 9}, &none, NULL) == NVFEM_BAD_INPUT);
  OK(nvfem_solve(problem, NULL, &none, NULL));
  nvfem_result_destroy(none);
  CU_ASSERT(!nvfem_result_level(NULL, 0) && !nvfem_result_warning(NULL, 0));
  CU_ASSERT(isnan(nvfem_result_value(NULL, 0, x)) && isnan(nvfem_result_value(result, -1, x)));
  CU_ASSERT(isnan(nvfem_result_value(result, 9, x)) && isnan(x[0]));
  CU_ASSERT(isfinite(nvfem_result_value(result, 8, NULL)));
  CU_ASSERT(isnan(nvfem_result_probe(NULL, x)) && isnan(nvfem_result_probe(result, NULL)));
  CU_ASSERT(nvfem_result_cell(NULL, 0, nodes) == 0 && nvfem_result_cell(result, 0, NULL) == 0);
  CU_ASSERT(nvfem_result_arrays(NULL, x, x, nodes, x) == 0);
  CU_ASSERT(nvfem_result_arrays(result, NULL, NULL, NULL, NULL) == 2);
  CU_ASSERT(nvfem_result_cell(result, -1, nodes) == 0 && nvfem_result_cell(result, 8, nodes) == 0);
}

TEST(settings_add_up_and_a_bad_one_changes_nothing) {
  nvfem_problem *problem;
  nvfem_result *result;
  OK(load(pool, "test2", &problem, error));
  OK(nvfem_problem_set(problem, "exact=K", PUBLIC_ERROR));
  for (int k = 0; k < 3; k++) {
    OK(nvfem_problem_set(problem, k == 1 ? "K=7" : "k = 3", PUBLIC_ERROR));
    REFUSED(nvfem_problem_set(problem, "K=1 +", PUBLIC_ERROR), NVFEM_BAD_INPUT, "setting 'K=1 +'");
    OK(solve(pool, problem, (nvfem_options){.n = 2}, &result, error));
    CLOSE(nvfem_result_level(result, 0)->u_max, k == 1 ? 7 : 3, 0);
  }
}

TEST(settings_that_need_each_other_are_made_at_once) {
  const char *const settings[] = {"exact = K", "let K = 5", NULL};
  nvfem_problem *problem;
  nvfem_result *result;
  REFUSED(nvfem_problem_open("p", "", settings, 1, &problem, PUBLIC_ERROR), NVFEM_BAD_INPUT, "K");
  REFUSED(nvfem_problem_open("p", "", settings, 3, &problem, PUBLIC_ERROR), NVFEM_BAD_INPUT,
          "NULL");
  OK(nvfem_problem_open("p", "", settings, 2, &problem, PUBLIC_ERROR));
  OK(pool_defer(pool, destroy_problem, problem, error));
  OK(solve(pool, problem, (nvfem_options){.n = 2}, &result, error));
  CLOSE(nvfem_result_level(result, 0)->u_max, 5, 0);
}

TEST(sizes_that_no_release_has_had_are_refused) {
  nvfem_problem *problem;
  nvfem_result *result;
  OK(load(pool, "test1", &problem, error));
  for (int k = 0; k < 6; k++) {
    size_t size[3] = {sizeof(nvfem_options), sizeof(nvfem_form), sizeof(nvfem_level)};
    size[k % 3] = k < 3 ? size[k % 3] + 8 : 8;
    REFUSED(nvfem_study(problem, false, NULL, size[0], size[1], size[2], &result, PUBLIC_ERROR),
            NVFEM_BAD_INPUT, k < 3 ? "a later nvfem" : "too few");
  }
}

TEST(the_cells_tile_the_domain_with_their_nodes_in_the_stated_order) {
  nvfem_problem *problem;
  nvfem_result *result;
  double area = 0;
  OK(load(pool, "test1", &problem, error));
  OK(solve(pool, problem, (nvfem_options){.degree = 2, .n = 3, .levels = 2}, &result, error));
  for (nvfem_index cell = 0; cell < nvfem_result_level(result, 1)->cells; cell++) {
    enum { AA, AB, AC, BB, BC, CC, NODES };
    nvfem_index nodes[NVFEM_MAX_CELL_NODES];
    double x[NODES][3];
    CU_ASSERT_EQUAL_FATAL(nvfem_result_cell(result, cell, nodes), NODES);
    for (int i = 0; i < NODES; i++)
      nvfem_result_value(result, nodes[i], x[i]);
    CLOSE(x[BC][0], (x[BB][0] + x[CC][0]) / 2, 1e-15);
    CLOSE(x[AC][1], (x[AA][1] + x[CC][1]) / 2, 1e-15);
    area += fabs((x[BB][0] - x[AA][0]) * (x[CC][1] - x[AA][1]) -
                 (x[BB][1] - x[AA][1]) * (x[CC][0] - x[AA][0])) /
            2;
  }
  CLOSE(area, 4, 1e-13);
}

static void on_signal(int number) {
  (void)number;
}

static void on_gsl_error(const char *reason, const char *file, int line, int code) {
  (void)reason, (void)file, (void)line, (void)code;
}

typedef struct {
  const nvfem_problem *problem;
  nvfem_options options;
  double l2_error; /* NaN if the solve failed */
} Job;

static void *run_job(void *argument) {
  Job *job = argument;
  nvfem_result *result;
  nvfem_error error;
  const Status status = nvfem_solve(job->problem, &job->options, &result, &error);
  job->l2_error = status == NVFEM_OK ? nvfem_result_level(result, 0)->l2_error : NAN;
  nvfem_result_destroy(result);
  return NULL;
}

/* The first job's LU is large enough for UMFPACK to be offered other orderings. */
TEST(solves_in_several_threads_agree_and_leave_the_host_as_it_was) {
  static const nvfem_options options[] = {
      {.n = 96, .solver = "lu"}, {.degree = 2, .n = 24, .method = "c0ip"}, {.degree = 3, .n = 17}};
  enum { JOBS = 2 * COUNT(options) };
  nvfem_problem *problem;
  OK(load(pool, "test1", &problem, error));
  const struct sigaction ours = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
  struct sigaction original, before, after;
  sigaction(SIGTERM, &ours, &original);
  sigaction(SIGTERM, NULL, &before);
  gsl_error_handler_t *original_handler = gsl_set_error_handler(on_gsl_error);
  const int original_threads = openblas_get_num_threads();
  openblas_set_num_threads(2);
  const int blas_threads = openblas_get_num_threads();
  srand(5);
  const int next_random = rand();
  srand(5);

  Job job[JOBS];
  pthread_t thread[JOBS];
  for (int k = 0; k < JOBS; k++) {
    job[k] = (Job){.problem = problem, .options = options[k % COUNT(options)]};
    CU_ASSERT_FATAL(pthread_create(&thread[k], NULL, run_job, &job[k]) == 0);
  }
  for (int k = 0; k < JOBS; k++)
    pthread_join(thread[k], NULL);

  CU_ASSERT_EQUAL(rand(), next_random);
  CU_ASSERT_EQUAL(openblas_get_num_threads(), blas_threads);
  CU_ASSERT(gsl_set_error_handler(original_handler) == on_gsl_error);
  sigaction(SIGTERM, &original, &after);
  CU_ASSERT(after.sa_handler == on_signal && after.sa_flags == before.sa_flags);
  openblas_set_num_threads(original_threads);
  for (int k = 0; k < COUNT(options); k++) {
    Job alone = job[k];
    run_job(&alone);
    CLOSE(job[k].l2_error, alone.l2_error, 0);
    CLOSE(job[k + COUNT(options)].l2_error, alone.l2_error, 0);
  }
}
