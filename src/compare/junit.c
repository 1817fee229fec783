/* Verdicts as JUnit XML, which most CI services display. */
#include "compare/gate.h"

#include "base/xml.h"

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
    xml_attribute(out, "classname", file);
    xml_attribute(out, "name", v->name);
    if (v->passed) {
      fputs("/>\n", out);
      continue;
    }
    fputs("><failure", out);
    xml_attribute(out, "message", v->text);
    fputs("/></testcase>\n", out);
  }
  fputs("</testsuite>\n</testsuites>\n", out);
  return output_commit(output, error);
}
