/* Whole-file input, and output that appears complete or not at all. */
#pragma once

#include "base/pool.h"
#include <stdio.h>

typedef struct {
  const char *name; /* for messages */
  const char *data; /* size + 1: a zero byte follows */
  size_t size;
} Bytes;

/* Reads a whole file into `pool`. It refuses a file of more than `limit` bytes. */
Status file_read(Pool *pool, const char *path, size_t limit, Bytes *bytes, Error *error);

typedef struct Output {
  FILE *stream;
  const char *path;
  char *temporary;                /* NULL when writing in place, or once committed */
  struct Output *_Atomic earlier; /* in the list of outputs_watch_signals */
} Output;

/* From now on, a signal that ends the process first removes the temporary files. Only the calling
 * thread may write outputs. The library does not call this. */
void outputs_watch_signals(void);

/* Opens a temporary file beside `path`, with the permissions of the file that it is to replace; "-"
 * is standard output. Freeing the pool before output_commit removes the temporary and leaves `path`
 * as it was. */
Status output_open(Pool *pool, const char *path, Output **output, Error *error);

/* Closes the stream and gives the temporary file its final name. It fails if any write was lost. */
Status output_commit(Output *output, Error *error);

/* Files of which none is replaced until all are complete. */
typedef struct {
  Pool *pool;
  int count;
  Output **item;
} Outputs;

/* Opens one more file of the set, as output_open does, and gives its stream. */
Status outputs_open(Outputs *outputs, const char *path, FILE **stream, Error *error);

/* Checks that all files of the set were written in full, and only then commits each of them. */
Status outputs_commit(const Outputs *outputs, Error *error);

/* Fails if anything written to `stream` was lost. */
Status stream_check(FILE *stream, const char *name, Error *error);

/* Creates the directory and its parents, where they are missing. */
Status directory_create(const char *path, Error *error);

/* Whether `path` ends in `extension`, in either letter case. */
bool has_extension(const char *path, const char *extension);

/* Sets *stem to the name of a file without its folder and its extension. */
Status file_stem(Pool *pool, const char *path, char **stem, Error *error);
