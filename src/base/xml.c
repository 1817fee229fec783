#include "base/xml.h"

#include "base/text.h"
#include <string.h>

/* XML has no way to write a control character, or bytes that are not UTF-8. */
void xml_attribute(FILE *out, const char *name, const char *value) {
  fprintf(out, " %s=\"", name);
  while (*value) {
    char character[5];
    value = text_next_as_utf8(value, character);
    if ((unsigned char)*character < ' ')
      fputc(' ', out);
    else if (strchr("<>&\"", *character))
      fprintf(out, "&#%d;", *character);
    else
      fputs(character, out);
  }
  fputc('"', out);
}
