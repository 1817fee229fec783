/* usage: tabulate DIRECTORY NAME. Writes DIRECTORY/tables/NAME.tex and NAME.md. */
#include "base/text.h"
#include "common/query.h"

#include <string.h>

/* How the cells of a column are written. */
typedef enum {
  EXPONENT, /* a number, as 1.234e-05 */
  DECIMALS, /* a number, as 1.23 */
  GENERAL,  /* a number in its shortest form, for counts */
  PRINTED,  /* a number from the paper, as it stands; the paper may have none for the row */
  TEXT,     /* text on one line */
  WRAPPED   /* text that may take several lines */
} Style;

typedef struct {
  const char *heading; /* NULL after the last column */
  const char *column;  /* its name in the CSV file */
  Style style;
  const char *query; /* finds the row that has the column, if it is in another table */
} Column;

typedef struct {
  const char *name;
  const char *rows; /* the query that finds its rows */
  Column column[10];
} Layout;

typedef enum { LATEX, MARKDOWN } Format;

// clang-format off
#define N {"n", "n", GENERAL, NULL}
#define DEGREE {"p", "degree", GENERAL, NULL}
#define LABEL(heading, column) {heading, column, TEXT, NULL}
#define ERRORS {"L2 error", "l2_error", EXPONENT, NULL}, {"EOC", "l2_eoc", DECIMALS, NULL}, \
               {"H1 error", "h1_error", EXPONENT, NULL}, {"EOC", "h1_eoc", DECIMALS, NULL}
#define GMRES {"GMRES", "iterations", GENERAL, NULL}
#define STEPS {"solves", "steps", GENERAL, NULL}
#define TEST(name, last) {name, name, {DEGREE, N, {"dofs", "dofs", GENERAL, NULL}, ERRORS, last}}
#define MAX_ERROR(heading, query) {heading, "max_error", EXPONENT, "sharpness problem " query}

static const Layout LAYOUTS[] = {
  TEST("test1", GMRES), TEST("test2", GMRES), TEST("test3", GMRES), TEST("test4", STEPS),
  {"condition", "condition", {{"dofs", "dofs", GENERAL, NULL}, {"h", "h", EXPONENT, NULL},
    {"singular values", "kappa_singular", EXPONENT, NULL},
    {"eigenvalues", "kappa_eigen", EXPONENT, NULL},
    {"paper", "kappa_singular", EXPONENT, "reference/paper_condition dofs"}}},
  {"iterations", "iterations norm=euclidean", {LABEL("method", "method"), N,
    {"paper", "iterations", PRINTED, "reference/paper_iterations method n"},
    {"Euclidean", "iterations", GENERAL, NULL},
    {"L2", "iterations", GENERAL, "iterations method n norm=l2"},
    {"error", "l2_error", EXPONENT, NULL},
    {"paper (s)", "seconds", PRINTED, "reference/paper_iterations method n"},
    {"Euclidean (s)", "seconds", DECIMALS, "iterations_times method n norm"},
    {"L2 (s)", "seconds", DECIMALS, "iterations_times method n norm=l2"}}},
  {"nonlinear", "nonlinear", {LABEL("problem", "problem"), DEGREE, N, ERRORS, STEPS}},
  {"claims", "verdicts", {{"claim", "claim", WRAPPED, NULL}, {"printed", "printed", WRAPPED, NULL},
    {"ours", "ours", WRAPPED, NULL}, {"verdict", "verdict", WRAPPED, NULL}}},
  {"sign", "sign", {LABEL("problem", "problem"), N, ERRORS, STEPS}},
  {"stopping", "stopping", {LABEL("stop at", "problem"), N, ERRORS, STEPS}},
  {"boundary", "boundary", {LABEL("boundary data", "problem"), N, ERRORS}},
  {"sharpness", "sharpness method=fem quadrature=4", {{"K", "problem", GENERAL, NULL},
    MAX_ERROR("FEM, degree 4", "method=fem quadrature=4"),
    MAX_ERROR("FEM, degree 8", "method=fem quadrature=8"),
    MAX_ERROR("NVFEM, degree 4", "method=nvfem quadrature=4"),
    MAX_ERROR("NVFEM, degree 8", "method=nvfem quadrature=8")}},
  {"lumping", "lumping method=nvfem", {LABEL("problem", "problem"), N,
    {"L2 error", "l2_error", EXPONENT, NULL}, {"EOC", "l2_eoc", DECIMALS, NULL},
    {"lumped", "l2_error", EXPONENT, "lumping problem n method=nvfem-lumped"},
    {"EOC", "l2_eoc", DECIMALS, "lumping problem n method=nvfem-lumped"}}},
  {"hessian", "hessian", {DEGREE, N, {"Hessian error", "hessian_error", EXPONENT, NULL},
    {"EOC", "hessian_eoc", DECIMALS, NULL}}},
  {"degrees", "degrees", {LABEL("problem", "problem"), DEGREE, N, ERRORS, GMRES}},
  {"dimensions", "dimensions", {{"d", "dim", GENERAL, NULL}, DEGREE, N, ERRORS, GMRES}},
  {"solvers", "solvers problem=multigrid", {N, {"dofs", "dofs", GENERAL, NULL},
    {"GMRES on E", "iterations", GENERAL, "solvers n problem=block-gmres"},
    {"ours", "iterations", GENERAL, NULL}}},
};
// clang-format on

static void write_latex_text(FILE *out, const char *text) {
  while (*text) {
    if (text_starts_with(text, "^2")) {
      fputs("$^2$", out);
      text += strlen("^2");
      continue;
    }
    if (strchr("\\^~<>|_#$%&{}", *text))
      fprintf(out, "{\\char%d}", *text);
    else
      fputc(*text == '\n' ? ' ' : *text, out);
    text++;
  }
}

static void write_markdown_text(FILE *out, const char *text) {
  for (; *text; text++) {
    if (strchr("\\|*_<[`", *text))
      fputc('\\', out);
    fputc(*text == '\n' ? ' ' : *text, out);
  }
}

static bool holds_text(const Column *c) {
  return c->style == TEXT || c->style == WRAPPED;
}

static void write_number(FILE *out, Style style, double value) {
  if (style == EXPONENT)
    fprintf(out, "%.3e", value);
  else if (style == DECIMALS)
    fprintf(out, "%.2f", value);
  else
    fprintf(out, "%.9g", value);
}

static Status write_cell(FILE *out, Format format, const char *directory, const Column *c, Row row,
                         Error *error) {
  SCOPED Pool work = {0};
  Row *found = &row;
  Index count = 1;
  const char *text;
  double value;
  if (c->query)
    TRY(query_rows(&work, directory, c->query, &row, &found, &count, error));
  if (count == 0 && c->style == PRINTED)
    return NVFEM_OK;
  if (count != 1)
    return FAILED("%s: %d rows match '%s'", row.table->name, count, c->query);
  TRY(table_text(found->table, found->row, c->column, &text, error));
  if (!*text || holds_text(c) || c->style == PRINTED) {
    if (format == LATEX)
      write_latex_text(out, text);
    else
      write_markdown_text(out, text);
    return NVFEM_OK;
  }
  TRY(table_number(found->table, found->row, c->column, &value, error));
  write_number(out, c->style, value);
  return NVFEM_OK;
}

static const char *latex_alignment(Style style) {
  switch (style) {
  case WRAPPED: return "p{0.22\\linewidth}";
  case TEXT: return "l";
  default: return "r";
  }
}

static Status write_latex(FILE *out, const char *directory, const Column *first, const Row *rows,
                          Index count, Error *error) {
  fputs("\\begin{tabular}{", out);
  for (const Column *c = first; c->heading; c++)
    fputs(latex_alignment(c->style), out);
  fputs("}\n\\toprule\n", out);
  for (const Column *c = first; c->heading; c++)
    fprintf(out, "%s%s ", c > first ? "& " : "", c->heading);
  fputs("\\\\\n\\midrule\n", out);
  for (Index k = 0; k < count; k++) {
    for (const Column *c = first; c->heading; c++) {
      if (c > first)
        fputs("& ", out);
      if (c->style == WRAPPED)
        fputs("\\raggedright ", out);
      TRY(write_cell(out, LATEX, directory, c, rows[k], error));
      fputc(' ', out);
    }
    fputs("\\tabularnewline\n", out);
  }
  fputs("\\bottomrule\n\\end{tabular}\n", out);
  return NVFEM_OK;
}

static Status write_markdown(FILE *out, const char *directory, const Column *first, const Row *rows,
                             Index count, Error *error) {
  for (const Column *c = first; c->heading; c++)
    fprintf(out, "| %s ", c->heading);
  fputs("|\n", out);
  for (const Column *c = first; c->heading; c++)
    fputs(holds_text(c) ? "| --- " : "| ---: ", out);
  fputs("|\n", out);
  for (Index k = 0; k < count; k++) {
    for (const Column *c = first; c->heading; c++) {
      fputs("| ", out);
      TRY(write_cell(out, MARKDOWN, directory, c, rows[k], error));
      fputc(' ', out);
    }
    fputs("|\n", out);
  }
  return NVFEM_OK;
}

static Status write_table(const char *directory, const Layout *layout, Format format,
                          Error *error) {
  SCOPED Pool work = {0};
  char *path;
  Row *rows;
  Index count;
  Output *output;
  TRY(query_rows(&work, directory, layout->rows, NULL, &rows, &count, error));
  TRY(pool_print(&work, &path, error, "%s/tables", directory));
  TRY(directory_create(path, error));
  TRY(pool_print(&work, &path, error, "%s/%s.%s", path, layout->name,
                 format == LATEX ? "tex" : "md"));
  TRY(output_open(&work, path, &output, error));
  if (format == LATEX)
    TRY(write_latex(output->stream, directory, layout->column, rows, count, error));
  else
    TRY(write_markdown(output->stream, directory, layout->column, rows, count, error));
  return output_commit(output, error);
}

static Status tabulate(const char *directory, const char *name, Error *error) {
  const char *names[COUNT(LAYOUTS)];
  int choice;
  for (int k = 0; k < COUNT(LAYOUTS); k++)
    names[k] = LAYOUTS[k].name;
  TRY(text_choose("table", name, names, COUNT(LAYOUTS), &choice, error));
  TRY(write_table(directory, &LAYOUTS[choice], LATEX, error));
  return write_table(directory, &LAYOUTS[choice], MARKDOWN, error);
}

int main(int argc, char **argv) {
  if (argc != 3) {
    fputs("usage: tabulate DIRECTORY NAME\n", stderr);
    return 2;
  }
  Error error;
  const Status status = tabulate(argv[1], argv[2], &error);
  if (status)
    fprintf(stderr, "%s\n", error.message);
  return exit_status(status);
}
