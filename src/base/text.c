#include "base/text.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
  const unsigned char *at, *end;
  int width; /* bytes in a code unit */
  bool big_endian;
} Decoder;

/* A byte-order mark tells the encoding, and so do the zero bytes of a first ASCII character. */
static Decoder detect(Bytes bytes) {
  const unsigned char *b = (const unsigned char *)bytes.data;
  Decoder decoder = {b, b + bytes.size, 1, false};
  if (bytes.size >= 4 && ((!b[2] && !b[3]) || (!b[0] && !b[1])))
    decoder.width = 4;
  else if (bytes.size >= 2 && (!b[0] || !b[1] || (b[0] >= 0xfe && b[1] >= 0xfe)))
    decoder.width = 2;
  decoder.big_endian = decoder.width > 1 && (b[0] == 0 || b[0] == 0xfe);
  return decoder;
}

static uint32_t next_unit(Decoder *d) {
  uint32_t unit = 0;
  for (int k = 0; k < d->width && d->at < d->end; k++)
    unit |= (uint32_t)*d->at++ << 8 * (d->big_endian ? d->width - 1 - k : k);
  return unit;
}

static uint32_t next_character(Decoder *d) {
  const uint32_t first = next_unit(d);
  if (d->width == 2 && first >= 0xd800 && first < 0xdc00)
    return 0x10000 + ((first & 0x3ff) << 10) + (next_unit(d) & 0x3ff);
  if (d->width > 1 || first < 0xc2 || first > 0xf4)
    return first;
  const int more = first < 0xe0 ? 1 : first < 0xf0 ? 2 : 3;
  uint32_t character = first & (0x3fU >> more);
  for (int k = 0; k < more; k++) {
    if (d->at + k >= d->end || (d->at[k] & 0xc0) != 0x80)
      return first; /* not UTF-8, so Latin-1 */
    character = character << 6 | (d->at[k] & 0x3fU);
  }
  d->at += more;
  return character;
}

static uint32_t plain(uint32_t c) {
  if (c == 0x2212 || (c >= 0x2010 && c <= 0x2013) || c == 0x96) /* 0x96: Windows-1252's dash */
    return '-';
  if (c == 0xa0 || c == 0x202f || c == 0x3000 || (c >= 0x2000 && c <= 0x200a))
    return ' ';
  if (c == 0xd7 || c == 0xb7 || c == 0x22c5)
    return '*';
  if (c > 0xff00 && c < 0xff5f) /* full-width ASCII */
    return c - 0xfee0;
  return c == '\r' ? '\n' : c > 0x10ffff ? 0xfffd : c;
}

static char *put_utf8(char *out, uint32_t c) {
  const int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
  *out++ = (char)(more ? (0xff80U >> more & 0xff) | c >> 6 * more : c);
  for (int k = more - 1; k >= 0; k--)
    *out++ = (char)(0x80 | (c >> 6 * k & 0x3f));
  return out;
}

Status text_decode(Pool *pool, Bytes bytes, char **text, Error *error) {
  TRY(NEW(pool, *text, 2 * bytes.size + 8));
  Decoder decoder = detect(bytes);
  char *out = *text;
  int line = 1;
  for (uint32_t previous = 0; decoder.at < decoder.end;) {
    const uint32_t c = next_character(&decoder);
    if (c == 0)
      return BAD_INPUT("%s:%d: a zero byte: this is not a text file", bytes.name, line);
    const bool invisible = c == 0xfeff || c == 0x200b || (c == 0x1a && decoder.at == decoder.end);
    if (!invisible && !(c == '\n' && previous == '\r')) {
      out = put_utf8(out, plain(c));
      line += plain(c) == '\n';
    }
    previous = c;
  }
  return NVFEM_OK;
}

const char *text_next_as_utf8(const char *text, char character[5]) {
  const unsigned char *bytes = (const unsigned char *)text;
  Decoder decoder = {.at = bytes, .end = bytes + strnlen(text, 4), .width = 1};
  const uint32_t c = next_character(&decoder);
  const bool is_text = c < 0xd800 || (c >= 0xe000 && c < 0xfffe) || (c >= 0x10000 && c <= 0x10ffff);
  *put_utf8(character, is_text ? c : 0xfffd) = '\0';
  return (const char *)decoder.at;
}

char *text_trim(char *text) {
  static const char blank[] = " \t\n\f\v";
  text += strspn(text, blank);
  for (size_t length = strlen(text); length && strchr(blank, text[length - 1]);)
    text[--length] = '\0';
  return text;
}

bool text_starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

double text_strtod(const char *text, const char **end) {
  const locale_t neutral = newlocale(LC_ALL_MASK, "C", (locale_t)0), host = uselocale(neutral);
  char *stop;
  const double value = strtod(text, &stop);
  uselocale(host);
  if (neutral)
    freelocale(neutral);
  *end = stop;
  return value;
}

bool text_number(const char *text, double *value) {
  const char *end;
  *value = text_strtod(text, &end);
  return end != text && *end == '\0' && isfinite(*value);
}

Status text_choose(const char *what, const char *name, const char *const *names, int count,
                   int *choice, Error *error) {
  for (*choice = 0; *choice < count; ++*choice)
    if (strcasecmp(name, names[*choice]) == 0)
      return NVFEM_OK;
  error_set(error, "unknown %s '%.60s'; choose from", what, name);
  for (int k = 0; k < count; k++)
    error_set(error, "%s%s %s", error->message, k ? "," : "", names[k]);
  return NVFEM_BAD_INPUT;
}
