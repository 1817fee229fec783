/* nvfem solve, nvfem converge and nvfem adapt. */
#include "cli/commands.h"

#include "base/text.h"
#include "cli/plot/plot.h"
#include "cli/study_table.h"
#include "study/export.h"
#include <string.h>

/* Reads one to three coordinates, with commas between. */
static Status read_probe(Pool *pool, const char *text, Probe *probe, Error *error) {
  char *rest;
  TRY(pool_print(pool, &rest, error, "%s", text));
  *probe = (Probe){.text = text};
  while (rest) {
    const char *coordinate = text_trim(strsep(&rest, ","));
    if (probe->dim == 3 || !text_number(coordinate, &probe->x[probe->dim]))
      return BAD_INPUT("--probe takes one to three numbers with commas between, as in 0.5,-1; "
                       "not '%s'",
                       text);
    probe->dim++;
  }
  return NVFEM_OK;
}

/* Draws an adaptive study beside uniform refinement, which this runs as far as it goes. */
static Status plot_beside_uniform(const Study *study, const Result *result, const char *path,
                                  FILE *picture, Error *error) {
  SCOPED Pool work = {0};
  const Study counterpart = study_uniform_counterpart(study, result);
  Result *uniform;
  TRY(result_create(&work, &uniform, error));
  if (study_fill(&counterpart, uniform, error) != NVFEM_OK)
    fprintf(stderr, "nvfem: the plot has only %d uniform levels: %s\n", uniform->levels,
            error->message);
  return plot_adaptive(result, uniform, path, picture, error);
}

/* Writes the files that were asked for. None is replaced until all are complete. */
static Status write_files(const Arguments *a, const Study *study, Result *result, Error *error) {
  SCOPED Pool work = {0};
  Outputs outputs = {.pool = &work};
  FILE *stream;
  if (a->file[VTU]) {
    TRY(outputs_open(&outputs, a->file[VTU], &stream, error));
    TRY(result_print_vtu(result, stream, error));
  }
  if (a->file[PLOT]) {
    TRY(outputs_open(&outputs, a->file[PLOT], &stream, error));
    if (a->action == SOLVE)
      TRY(plot_solution(result, a->file[PLOT], stream, error));
    else if (a->action == ADAPT)
      TRY(plot_beside_uniform(study, result, a->file[PLOT], stream, error));
    else
      TRY(plot_rates(study, result, a->file[PLOT], stream, error));
  }
  if (a->file[MESH_PLOT]) {
    TRY(outputs_open(&outputs, a->file[MESH_PLOT], &stream, error));
    TRY(plot_mesh(result, a->file[MESH_PLOT], stream, error));
  }
  if (a->file[CSV]) {
    TRY(outputs_open(&outputs, a->file[CSV], &stream, error));
    TRY(result_print_csv(result, stream, error));
  }
  return outputs_commit(&outputs, error);
}

Status study_request(Pool *pool, const Arguments *a, Study *study, Error *error) {
  Problem *problem;
  Probe *probe;
  TRY(open_problem(pool, a, a->operand.item[0], NULL, &problem, error));
  if ((a->options.hessian_error || a->options.h2_error) && problem->exact == ABSENT)
    return BAD_INPUT("%s: --%s-error needs the key 'exact'", problem->file,
                     a->options.h2_error ? "h2" : "hessian");
  TRY(NEW(pool, probe, a->probe.count));
  for (int k = 0; k < a->probe.count; k++)
    TRY(read_probe(pool, a->probe.item[k], &probe[k], error));
  *study = (Study){.problem = problem,
                   .options = a->options,
                   .adaptive = a->action == ADAPT,
                   .wants_vtu = a->file[VTU] != NULL,
                   .probe = probe,
                   .probes = a->probe.count};
  /* With no exact solution, the picture of the mesh shows the estimate in place of the error. */
  study->options.estimate |= a->file[MESH_PLOT] && problem->exact == ABSENT;
  return NVFEM_OK;
}

Status study_show(const Arguments *a, Study study, Result *result, Error *error) {
  StudyTable table = {.out = screen(a), .study = &study};
  study.listener = (Listener){.on_level = study_table_row, .context = &table};
  const Status status = study_fill(&study, result, error);
  if (status == NVFEM_OK)
    study_table_end(&table, result);
  /* The warnings may explain a failure, so they are printed then too. */
  print_warnings("", &result->warnings);
  TRY(status);
  if (a->action == CONVERGE && result->estimated)
    fprintf(stderr,
            "nvfem: no exact solution, so the rates are estimated from the change between "
            "successive levels%s\n",
            result->levels < 3 ? ", which takes --levels 3 or more" : "");
  return NVFEM_OK;
}

Status command_study(Pool *pool, const Arguments *a, Error *error) {
  Study study;
  Result *result;
  TRY(study_request(pool, a, &study, error));
  TRY(check_outputs(a, error));
  TRY(result_create(pool, &result, error));
  TRY(study_show(a, study, result, error));
  TRY(stream_check(stdout, "standard output", error));
  TRY(write_files(a, &study, result, error));
  return strict_verdict(a, result->warnings.count, error);
}
