/* The words and numbers of an MSH file, so that one reader serves text and binary. */
#pragma once

#include "base/file.h"

enum { MAX_SECTION_NAME = 63 };

typedef struct {
  Bytes bytes;
  size_t at;
  char section[MAX_SECTION_NAME + 1]; /* the current one, without its '$' */
  bool binary, swapped;               /* swapped: the other byte order than this machine's */
} Scanner;

/* Refuses the file, with the scanner's place before the message. */
#define MALFORMED(s, ...) (error_set(error, __VA_ARGS__), scan_place(s, error), NVFEM_BAD_INPUT)
void scan_place(const Scanner *s, Error *error);

/* Reads the line "$Name". At the end of the file, the section is "". */
Status scan_section(Scanner *s, Error *error);

/* Reads the "$EndName" that must come next. */
Status scan_section_end(Scanner *s, Error *error);

/* Moves to the "$EndName", wherever it is. */
Status scan_section_skip(Scanner *s, Error *error);

/* Moves past the end of the line, where binary data starts. */
Status scan_line_end(Scanner *s, Error *error);

/* `width` is the bytes that it has in a binary file: 4, 8, or AS_TEXT if it is text there too. */
enum { AS_TEXT = 0 };
Status scan_integer(Scanner *s, int width, int64_t *value, Error *error);

/* Passes over `count` integers. */
Status scan_ignore(Scanner *s, int width, int64_t count, Error *error);

/* A number of things to follow, which the rest of the file must be able to hold. */
Status scan_count(Scanner *s, int width, int64_t *count, Error *error);

/* `width` is 8 or AS_TEXT. */
Status scan_real(Scanner *s, int width, double *value, Error *error);
