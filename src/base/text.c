#include "base/text.h"

#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

enum {
  END_OF_FILE_MARK = 0x1a, /* of DOS */
  ZERO_WIDTH_SPACE = 0x200b,
  BYTE_ORDER_MARK = 0xfeff,
  REPLACEMENT_CHARACTER = 0xfffd,
  LAST_CHARACTER = 0x10ffff
};

typedef struct {
  const unsigned char *at, *end;
  int width; /* bytes in a code unit */
  bool big_endian;
} Decoder;

/* A byte-order mark tells the encoding, and so do the zero bytes of a first ASCII character. */
static Decoder detect_encoding(Bytes bytes) {
  const unsigned char *b = (const unsigned char *)bytes.data;
  Decoder decoder = {.at = b, .end = b + bytes.size, .width = 1};
  const bool is_utf32 = bytes.size >= 4 && ((!b[2] && !b[3]) || (!b[0] && !b[1]));
  const bool is_utf16 = bytes.size >= 2 && (!b[0] || !b[1] || (b[0] >= 0xfe && b[1] >= 0xfe));
  if (is_utf32 || is_utf16) {
    decoder.width = is_utf32 ? 4 : 2;
    decoder.big_endian = b[0] == 0 || b[0] == 0xfe;
  }
  return decoder;
}

/* Reads one code unit, or as much of it as the text still has. */
static uint32_t next_unit(Decoder *d) {
  const int count = (int)MIN(d->width, d->end - d->at);
  uint32_t unit = 0;
  for (int k = 0; k < count; k++) {
    const int byte = d->big_endian ? d->width - 1 - k : k;
    unit |= (uint32_t)*d->at++ << 8 * byte;
  }
  return unit;
}

/* Returns how many bytes follow `first` in a UTF-8 sequence, or 0 if it stands alone. */
static int continuation_bytes(uint32_t first) {
  if (first < 0xc2 || first > 0xf4)
    return 0;
  if (first < 0xe0)
    return 1;
  return first < 0xf0 ? 2 : 3;
}

static uint32_t next_character(Decoder *d) {
  const uint32_t first = next_unit(d);
  const bool starts_surrogate_pair = d->width == 2 && first >= 0xd800 && first < 0xdc00;
  if (starts_surrogate_pair)
    return 0x10000 + ((first & 0x3ff) << 10) + (next_unit(d) & 0x3ff);
  const int more = d->width == 1 ? continuation_bytes(first) : 0;
  if (more == 0)
    return first;
  uint32_t character = first & (0x3fU >> more);
  for (int k = 0; k < more; k++) {
    if (d->at + k >= d->end || (d->at[k] & 0xc0) != 0x80)
      return first; /* not UTF-8, so Latin-1 */
    character = character << 6 | (d->at[k] & 0x3fU);
  }
  d->at += more;
  return character;
}

/* Returns the ASCII form of a typographic character or of a line end. Others stay as they are. */
static uint32_t plain_form(uint32_t c) {
  /* The minus sign, the hyphens and short dashes, and the dash of Windows-1252. */
  if (c == 0x2212 || (c >= 0x2010 && c <= 0x2013) || c == 0x96)
    return '-';
  /* The no-break spaces, the ideographic space, and the spaces of fixed widths. */
  if (c == 0xa0 || c == 0x202f || c == 0x3000 || (c >= 0x2000 && c <= 0x200a))
    return ' ';
  /* The multiplication cross and dots. */
  if (c == 0xd7 || c == 0xb7 || c == 0x22c5)
    return '*';
  /* The full-width forms of ASCII. */
  if (c > 0xff00 && c < 0xff5f)
    return c - 0xfee0;
  if (c == '\r')
    return '\n';
  return c > LAST_CHARACTER ? REPLACEMENT_CHARACTER : c;
}

/* Writes c as UTF-8, with 6 bits in each byte after the first, and returns where it ends. */
static char *put_utf8(char *out, uint32_t c) {
  static const struct {
    uint32_t last, prefix; /* the last character of each length, and the mark of its first byte */
  } FORM[] = {{.last = 0x7f, .prefix = 0},
              {.last = 0x7ff, .prefix = 0xc0},
              {.last = 0xffff, .prefix = 0xe0},
              {.last = UINT32_MAX, .prefix = 0xf0}};
  int more = 0;
  while (c > FORM[more].last)
    more++;
  *out++ = (char)(FORM[more].prefix | c >> 6 * more);
  for (int k = more - 1; k >= 0; k--)
    *out++ = (char)(0x80 | (c >> 6 * k & 0x3f));
  return out;
}

Status text_decode(Pool *pool, Bytes bytes, char **text, Error *error) {
  TRY(NEW(pool, *text, 2 * bytes.size + 8)); /* a byte of Latin-1 becomes at most two */
  Decoder decoder = detect_encoding(bytes);
  char *out = *text;
  int line = 1;
  uint32_t previous = 0;
  while (decoder.at < decoder.end) {
    const uint32_t c = next_character(&decoder);
    if (c == 0)
      return BAD_INPUT("%s:%d: a zero byte: this is not a text file", bytes.name, line);
    const bool invisible = c == BYTE_ORDER_MARK || c == ZERO_WIDTH_SPACE ||
                           (c == END_OF_FILE_MARK && decoder.at == decoder.end);
    const bool ends_crlf = c == '\n' && previous == '\r';
    if (!invisible && !ends_crlf) {
      const uint32_t plain = plain_form(c);
      out = put_utf8(out, plain);
      if (plain == '\n')
        line++;
    }
    previous = c;
  }
  return NVFEM_OK;
}

const char *text_next_as_utf8(const char *text, char character[5]) {
  const unsigned char *bytes = (const unsigned char *)text;
  Decoder decoder = {.at = bytes, .end = bytes + strnlen(text, 4), .width = 1};
  const uint32_t c = next_character(&decoder);
  /* XML allows neither surrogates nor the two codes from 0xfffe. */
  const bool is_text =
      c < 0xd800 || (c >= 0xe000 && c < 0xfffe) || (c >= 0x10000 && c <= LAST_CHARACTER);
  *put_utf8(character, is_text ? c : REPLACEMENT_CHARACTER) = '\0';
  return (const char *)decoder.at;
}

unsigned text_code_point(const char *character) {
  const unsigned char *bytes = (const unsigned char *)character;
  return next_character(&(Decoder){.at = bytes, .end = bytes + strlen(character), .width = 1});
}

/* Returns a decoder of the text between the white space at its ends. */
static Decoder trimmed(const char *text) {
  static const char blank[] = " \t\n\f\v";
  text += strspn(text, blank);
  size_t length = strlen(text);
  while (length > 0 && strchr(blank, text[length - 1]))
    length--;
  const unsigned char *start = (const unsigned char *)text;
  return (Decoder){.at = start, .end = start + length, .width = 1};
}

static uint32_t next_in_lower_case(Decoder *d) {
  const uint32_t c = plain_form(next_character(d));
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool text_alike(const char *one, const char *other) {
  Decoder a = trimmed(one), b = trimmed(other);
  while (a.at < a.end && b.at < b.end)
    if (next_in_lower_case(&a) != next_in_lower_case(&b))
      return false;
  return a.at == a.end && b.at == b.end;
}

char *text_trim(char *text) {
  const Decoder rest = trimmed(text);
  *(char *)rest.end = '\0';
  return (char *)rest.at;
}

bool text_starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

double text_strtod(const char *text, const char **end) {
  const locale_t neutral = newlocale(LC_ALL_MASK, "C", (locale_t)0);
  const locale_t host = uselocale(neutral);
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
