/* Verdicts as JUnit XML, which most CI services display. */
#include "compare/gate.h"

#include "base/text.h"
#include <string.h>

/* XML has no way to write a control character, or bytes that are not UTF-8. */
static Status write_attribute(FILE *out, const char *name, const char *value, Error *error) {
  SCOPED Pool work = {0};
  char *text;
  TRY(text_decode(&work, (Bytes){.name = name, .data = value, .size = strlen(value)}, &text,
                  error));
  fprintf(out, " %s=\"", name);
  for (; *text; text++)
    if (strchr("<>&\"", *text))
      fprintf(out, "&#%d;", *text);
    else
      fputc((unsigned char)*text < ' ' ? ' ' : *text, out);
  fputc('"', out);
  return NVFEM_OK;
}

Status verdicts_write(const Verdicts *all, const char *file, const char *path, Error *error) {
  SCOPED Pool work = {0};
  Output *output;
  TRY(output_open(&work, path, &output, error));
  FILE *out = output->stream;
  fprintf(out,
          "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
          "<testsuite name=\"nvfem check\" tests=\"%d\" failures=\"%d\" errors=\"0\">\n",
          all->count, all->failed);
  for (const Verdict *v = all->item; v < all->item + all->count; v++) {
    fputs("<testcase", out);
    TRY(write_attribute(out, "classname", file, error));
    TRY(write_attribute(out, "name", v->name, error));
    if (v->passed) {
      fputs("/>\n", out);
      continue;
    }
    fputs("><failure", out);
    TRY(write_attribute(out, "message", v->text, error));
    fputs("/></testcase>\n", out);
  }
  fputs("</testsuite>\n</testsuites>\n", out);
  return output_commit(output, error);
}
