/* usage: tabulate DIRECTORY NAME. Writes DIRECTORY/tables/NAME.tex and NAME.md. */
#include "base/text.h"
#include "common/query.h"

#include <string.h>

typedef struct {
  const char *heading, *column;
  char style; /* 'e', 'f', 'g': a number; 'p': one as printed, if it is; 't': text; 'w': wrapped */
  const char *query; /* finds the row that has the column, if it is in another table */
} Column;

typedef struct {
  const char *name, *rows;
  Column column[10];
} Layout;

// clang-format off
#define N {"n", "n", 'g', NULL}
#define DEGREE {"p", "degree", 'g', NULL}
#define LABEL(heading, column) {heading, column, 't', NULL}
#define ERRORS {"L2 error", "l2_error", 'e', NULL}, {"EOC", "l2_eoc", 'f', NULL}, \
               {"H1 error", "h1_error", 'e', NULL}, {"EOC", "h1_eoc", 'f', NULL}
#define GMRES {"GMRES", "iterations", 'g', NULL}
#define STEPS {"solves", "steps", 'g', NULL}
#define TEST(name, last) {name, name, {DEGREE, N, {"dofs", "dofs", 'g', NULL}, ERRORS, last}}
#define MAX_ERROR(heading, query) {heading, "max_error", 'e', "sharpness problem " query}

static const Layout LAYOUTS[] = {
  TEST("test1", GMRES), TEST("test2", GMRES), TEST("test3", GMRES), TEST("test4", STEPS),
  {"condition", "condition", {{"dofs", "dofs", 'g', NULL}, {"h", "h", 'e', NULL},
    {"singular values", "kappa_singular", 'e', NULL}, {"eigenvalues", "kappa_eigen", 'e', NULL},
    {"paper", "kappa_singular", 'e', "reference/paper_condition dofs"}}},
  {"iterations", "iterations norm=euclidean", {LABEL("method", "method"), N,
    {"paper", "iterations", 'p', "reference/paper_iterations method n"},
    {"Euclidean", "iterations", 'g', NULL}, {"L2", "iterations", 'g', "iterations method n norm=l2"},
    {"error", "l2_error", 'e', NULL},
    {"paper (s)", "seconds", 'p', "reference/paper_iterations method n"},
    {"Euclidean (s)", "seconds", 'f', "iterations_times method n norm"},
    {"L2 (s)", "seconds", 'f', "iterations_times method n norm=l2"}}},
  {"nonlinear", "nonlinear", {LABEL("problem", "problem"), DEGREE, N, ERRORS, STEPS}},
  {"claims", "verdicts", {{"claim", "claim", 'w', NULL}, {"printed", "printed", 'w', NULL},
    {"ours", "ours", 'w', NULL}, {"verdict", "verdict", 'w', NULL}}},
  {"sign", "sign", {LABEL("problem", "problem"), N, ERRORS, STEPS}},
  {"stopping", "stopping", {LABEL("stop at", "problem"), N, ERRORS, STEPS}},
  {"boundary", "boundary", {LABEL("boundary data", "problem"), N, ERRORS}},
  {"sharpness", "sharpness method=fem quadrature=4", {{"K", "problem", 'g', NULL},
    MAX_ERROR("FEM, degree 4", "method=fem quadrature=4"),
    MAX_ERROR("FEM, degree 8", "method=fem quadrature=8"),
    MAX_ERROR("NVFEM, degree 4", "method=nvfem quadrature=4"),
    MAX_ERROR("NVFEM, degree 8", "method=nvfem quadrature=8")}},
  {"lumping", "lumping method=nvfem", {LABEL("problem", "problem"), N,
    {"L2 error", "l2_error", 'e', NULL}, {"EOC", "l2_eoc", 'f', NULL},
    {"lumped", "l2_error", 'e', "lumping problem n method=nvfem-lumped"},
    {"EOC", "l2_eoc", 'f', "lumping problem n method=nvfem-lumped"}}},
  {"hessian", "hessian", {DEGREE, N, {"Hessian error", "hessian_error", 'e', NULL},
    {"EOC", "hessian_eoc", 'f', NULL}}},
  {"degrees", "degrees", {LABEL("problem", "problem"), DEGREE, N, ERRORS, GMRES}},
  {"dimensions", "dimensions", {{"d", "dim", 'g', NULL}, DEGREE, N, ERRORS, GMRES}},
  {"solvers", "solvers problem=multigrid", {N, {"dofs", "dofs", 'g', NULL},
    {"GMRES on E", "iterations", 'g', "solvers n problem=block-gmres"}, {"ours", "iterations", 'g', NULL}}},
};
// clang-format on

static void write_text(FILE *out, bool tex, const char *text) {
  for (; *text; text++)
    if (tex && text[0] == '^' && text[1] == '2')
      fprintf(out, "$^%c$", *++text);
    else if (tex && strchr("\\^~<>|_#$%&{}", *text))
      fprintf(out, "{\\char%d}", *text);
    else
      fprintf(out, "%s%c", !tex && strchr("\\|*_<[`", *text) ? "\\" : "",
              *text == '\n' ? ' ' : *text);
}

static Status write_cell(FILE *out, bool tex, const char *directory, const Column *c, Row row,
                         Error *error) {
  SCOPED Pool work = {0};
  Row *found = &row;
  Index count = 1;
  const char *text;
  double value;
  if (c->query)
    TRY(query_rows(&work, directory, c->query, &row, &found, &count, error));
  if (count == 0 && c->style == 'p')
    return NVFEM_OK;
  if (count != 1)
    return FAILED("%s: %d rows match '%s'", row.table->name, count, c->query);
  TRY(table_text(found->table, found->row, c->column, &text, error));
  if (!*text || strchr("ptw", c->style)) {
    write_text(out, tex, text);
    return NVFEM_OK;
  }
  TRY(table_number(found->table, found->row, c->column, &value, error));
  fprintf(out, c->style == 'e' ? "%.3e" : c->style == 'f' ? "%.2f" : "%.9g", value);
  return NVFEM_OK;
}

static void write_head(FILE *out, bool tex, const Column *first) {
  if (tex) {
    fputs("\\begin{tabular}{", out);
    for (const Column *c = first; c->heading; c++)
      fputs(c->style == 'w' ? "p{0.22\\linewidth}" : c->style == 't' ? "l" : "r", out);
    fputs("}\n\\toprule\n", out);
  }
  for (const Column *c = first; c->heading; c++)
    fprintf(out, "%s%s ", !tex ? "| " : c > first ? "& " : "", c->heading);
  fputs(tex ? "\\\\\n\\midrule\n" : "|\n", out);
  for (const Column *c = first; c->heading && !tex; c++)
    fprintf(out, "| ---%s %s", strchr("tw", c->style) ? "" : ":", c[1].heading ? "" : "|\n");
}

static Status write_table(const char *directory, const Layout *layout, bool tex, Error *error) {
  SCOPED Pool work = {0};
  char *path;
  Row *rows;
  Index count;
  Output *output;
  TRY(query_rows(&work, directory, layout->rows, NULL, &rows, &count, error));
  TRY(pool_print(&work, &path, error, "%s/tables", directory));
  TRY(directory_create(path, error));
  TRY(pool_print(&work, &path, error, "%s/%s.%s", path, layout->name, tex ? "tex" : "md"));
  TRY(output_open(&work, path, &output, error));
  FILE *out = output->stream;
  write_head(out, tex, layout->column);
  for (Index k = 0; k < count; k++) {
    for (const Column *c = layout->column; c->heading; c++) {
      fputs(!tex ? "| " : c > layout->column ? "& " : "", out);
      fputs(tex && c->style == 'w' ? "\\raggedright " : "", out);
      TRY(write_cell(out, tex, directory, c, rows[k], error));
      fputc(' ', out);
    }
    fputs(tex ? "\\tabularnewline\n" : "|\n", out);
  }
  fputs(tex ? "\\bottomrule\n\\end{tabular}\n" : "", out);
  return output_commit(output, error);
}

static Status tabulate(const char *directory, const char *name, Error *error) {
  const char *names[COUNT(LAYOUTS)];
  int choice;
  for (int k = 0; k < COUNT(LAYOUTS); k++)
    names[k] = LAYOUTS[k].name;
  TRY(text_choose("table", name, names, COUNT(LAYOUTS), &choice, error));
  TRY(write_table(directory, &LAYOUTS[choice], true, error));
  return write_table(directory, &LAYOUTS[choice], false, error);
}

int main(int argc, char **argv) {
  Error error = {"usage: tabulate DIRECTORY NAME"};
  const Status status = argc == 3 ? tabulate(argv[1], argv[2], &error) : NVFEM_BAD_INPUT;
  if (status)
    fprintf(stderr, "%s\n", error.message);
  return exit_status(status);
}
