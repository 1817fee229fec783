#include "cli/plot/gnuplot.h"

#include "base/text.h"
#include <errno.h>
#include <math.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

static void close_stream(void *stream) {
  fclose(stream);
}

Status gnuplot_begin(Pool *pool, const char *path, double width, double height, FILE **script,
                     Error *error) {
  static const struct {
    const char *ending, *terminal;
    double per_inch;
  } FORMATS[] = {{".png", "pngcairo font 'sans,10' fontscale 2 linewidth 2 pointscale 2", 200},
                 {".pdf", "pdfcairo font 'sans,14'", 1},
                 {".svg", "svg font 'sans-serif,13' background 'white'", 100}};
  for (int k = 0; k < COUNT(FORMATS); k++)
    if (has_extension(path, FORMATS[k].ending)) {
      *script = tmpfile();
      if (!*script)
        return FAILED("cannot make a temporary file for gnuplot: %s", strerror(errno));
      TRY(pool_defer(pool, close_stream, *script, error));
      fprintf(*script, "set encoding utf8\nset terminal %s noenhanced size %g,%g\n",
              FORMATS[k].terminal, width * FORMATS[k].per_inch, height * FORMATS[k].per_inch);
      return NVFEM_OK;
    }
  return BAD_INPUT("%s: the name of a plot must end in .png, .pdf or .svg", path);
}

/* Whether fontconfig says that none of the installed fonts has a character. */
static bool lacks_font(unsigned code) {
  char name[] = "fc-list", quiet[] = "--quiet", pattern[32];
  snprintf(pattern, sizeof pattern, ":charset=%x", code);
  pid_t child;
  int outcome;
  if (posix_spawnp(&child, name, NULL, NULL, (char *[]){name, quiet, pattern, NULL}, environ) != 0)
    return false;
  return waitpid(child, &outcome, 0) == child && WIFEXITED(outcome) && WEXITSTATUS(outcome) == 1;
}

void gnuplot_quote(FILE *script, const char *text) {
  fputc('"', script);
  while (*text) {
    char character[5];
    text = text_next_as_utf8(text, character);
    const unsigned code = text_code_point(character);
    /* For a character with no font, Cairo draws a box that covers the picture. An SVG file leaves
     * the fonts to its viewer. */
    const bool is_missing = code >= 0x7f && lacks_font(code);
    if (is_missing)
      fprintf(script, "\" . (GPVAL_TERM ne 'svg' ? '[U+%04X]' : \"", code);
    for (const unsigned char *c = (const unsigned char *)character; *c; c++)
      fprintf(script, "\\%03o", *c < ' ' ? ' ' : *c);
    if (is_missing)
      fputs("\") . \"", script);
  }
  fputc('"', script);
}

void gnuplot_decades(FILE *script, double low, double high) {
  /* The ends are moved out slightly, or rounding could drop the labels there. */
  fprintf(script, " [0.999999e%.0f:1.000001e%.0f]", floor(log10(low)), floor(log10(high)) + 1);
}

void gnuplot_log_axis(FILE *script, char axis, double low, double high) {
  if (high == 0)
    low = high = 1;
  fprintf(script, "set zero 0\nset logscale %c\nset grid %ctics\nset %crange", axis, axis, axis);
  gnuplot_decades(script, low, high);
  fprintf(script, "\nset format %c '%%.0e'\n", axis);
}

/* Starts gnuplot with `script` as its input and a pipe as its output. Returns 0 or an errno. */
static int spawn(FILE *script, const int pipe_ends[2], pid_t *child) {
  char name[] = "gnuplot", no_startup_files[] = "--default-settings";
  posix_spawn_file_actions_t actions;
  int fault = posix_spawn_file_actions_init(&actions);
  if (fault)
    return fault;
  fault = posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
  if (!fault)
    fault = posix_spawn_file_actions_adddup2(&actions, pipe_ends[1], STDOUT_FILENO);
  if (!fault)
    fault = posix_spawn_file_actions_addclose(&actions, pipe_ends[0]);
  if (!fault)
    fault = posix_spawnp(child, name, &actions, NULL, (char *[]){name, no_startup_files, NULL},
                         environ);
  posix_spawn_file_actions_destroy(&actions);
  return fault;
}

/* Reads all that gnuplot draws, and writes it to `picture` unless that is NULL. In SVG, which is
 * the format that starts with <, gnuplot leaves the > of a title as it is, but XML forbids ]]>. */
static void copy_picture(FILE *drawn, FILE *picture) {
  const int first = getc(drawn);
  for (int c = first, before = 0; c != EOF; before = c, c = getc(drawn))
    if (picture && first == '<' && before == ']' && c == '>')
      fputs("&gt;", picture);
    else if (picture)
      putc(c, picture);
}

/* The picture comes through a pipe, since gnuplot does not report a failed write to a file. */
Status gnuplot_run(FILE *script, FILE *picture, Error *error) {
  SCOPED Pool work = {0};
  int ends[2], outcome;
  pid_t child;
  if (fflush(script) != 0 || ferror(script) || lseek(fileno(script), 0, SEEK_SET) != 0)
    return FAILED("cannot write the script for gnuplot: %s", strerror(errno));
  FILE *drawn = pipe(ends) == 0 ? fdopen(ends[0], "rb") : NULL;
  if (!drawn)
    return FAILED("cannot make a pipe for gnuplot: %s", strerror(errno));
  TRY(pool_defer(&work, close_stream, drawn, error));
  const int fault = spawn(script, ends, &child);
  close(ends[1]);
  if (fault)
    return BAD_INPUT(
        "cannot run gnuplot, for the plots: %s. On Debian: apt-get install gnuplot-nox",
        strerror(fault));
  copy_picture(drawn, picture);
  if (waitpid(child, &outcome, 0) != child || outcome != 0)
    return FAILED("gnuplot failed to draw the plot");
  return NVFEM_OK;
}

Status gnuplot_check(const char *path, Error *error) {
  SCOPED Pool work = {0};
  FILE *script;
  TRY(gnuplot_begin(&work, path, 1, 1, &script, error));
  return gnuplot_run(script, NULL, error);
}
