#include "base/file.h"

#include "base/memory.h"
#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static void close_stream(void *stream) {
  fclose(stream);
}

/* Returns a size for the first buffer. For a regular file it has one byte to spare, so that the
 * first read meets the end. A pipe does not tell its size. */
static size_t first_capacity(FILE *stream) {
  enum { PIPE_CAPACITY = 4096 };
  struct stat about;
  if (fstat(fileno(stream), &about) == 0 && S_ISREG(about.st_mode))
    return (size_t)about.st_size + 1;
  return PIPE_CAPACITY;
}

Status file_read(Pool *pool, const char *path, size_t limit, Bytes *bytes, Error *error) {
  SCOPED Pool work = {0};
  FILE *stream = fopen(path, "rb");
  if (!stream)
    return BAD_INPUT("%s: cannot open: %s", path, strerror(errno));
  TRY(pool_defer(&work, close_stream, stream, error));
  size_t capacity = first_capacity(stream), size = 0;
  const char *so_far = "";
  /* Each round reads into a buffer twice as large, until a read leaves part of it empty. */
  while (size <= limit && capacity - 1 <= limit) {
    char *data, *name;
    TRY(memory_check((double)capacity, path, error));
    TRY(NEW(pool, data, capacity + 1));
    memcpy(data, so_far, size);
    size += fread(data + size, 1, capacity - size, stream);
    if (ferror(stream))
      return BAD_INPUT("%s: cannot read: %s", path, strerror(errno));
    if (size < capacity) {
      TRY(pool_print(pool, &name, error, "%s", path));
      *bytes = (Bytes){.name = name, .data = data, .size = size};
      return NVFEM_OK;
    }
    so_far = data;
    capacity = MIN(2 * capacity, limit + 1);
  }
  return BAD_INPUT("%s: larger than the limit of %zu bytes", path, limit);
}

/* The outputs that a signal must clean up after, and the thread that writes them. */
static struct {
  bool is_on;
  pthread_t writer;
  Output *_Atomic latest;
} watch;

static void remove_temporaries(int number) {
  /* The list stands still only while its own thread is interrupted. */
  if (!pthread_equal(pthread_self(), watch.writer)) {
    pthread_kill(watch.writer, number);
    return;
  }
  for (const Output *output = watch.latest; output; output = output->earlier)
    if (output->temporary)
      unlink(output->temporary);
  signal(number, SIG_DFL);
  raise(number);
}

void outputs_watch_signals(void) {
  static const int FATAL[] = {SIGHUP, SIGINT, SIGQUIT, SIGPIPE, SIGTERM, SIGXCPU, SIGXFSZ};
  watch.is_on = true;
  watch.writer = pthread_self();
  for (int k = 0; k < COUNT(FATAL); k++) {
    struct sigaction before;
    if (sigaction(FATAL[k], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
      sigaction(FATAL[k], &(struct sigaction){.sa_handler = remove_temporaries}, NULL);
  }
}

/* Closes an output that was not committed, and removes its temporary file. */
static void abandon(void *object) {
  const Output *output = object;
  if (output->stream && output->stream != stdout)
    fclose(output->stream);
  if (output->temporary)
    remove(output->temporary);
  for (Output *_Atomic *link = &watch.latest; *link; link = &(*link)->earlier)
    if (*link == output) {
      *link = output->earlier;
      return;
    }
}

/* Gives a new file the owner, the group and the permissions of an old one, as far as this user and
 * the file system allow. Where the group cannot be kept, the new group gets no rights. */
static void inherit_rights(int file, const struct stat *old) {
  const bool has_group =
      fchown(file, old->st_uid, old->st_gid) == 0 || fchown(file, (uid_t)-1, old->st_gid) == 0;
  fchmod(file, old->st_mode & (S_IRWXU | S_IRWXO | (has_group ? S_IRWXG : 0)));
}

Status output_open(Pool *pool, const char *path, Output **output, Error *error) {
  Output *out;
  TRY(NEW(pool, out, 1));
  TRY(pool_defer(pool, abandon, out, error));
  out->path = path;
  if (watch.is_on) {
    out->earlier = watch.latest;
    watch.latest = out;
  }
  struct stat about;
  const bool exists = stat(path, &about) == 0;
  if (strcmp(path, "-") == 0) {
    out->stream = stdout;
  } else if (exists && !S_ISREG(about.st_mode)) { /* renaming would replace a device or a pipe */
    out->stream = fopen(path, "wb");
  } else {
    char *target; /* of a symbolic link, which is kept */
    TRY(NEW(pool, target, PATH_MAX));
    if (exists && realpath(path, target))
      out->path = target;
    /* The process's number and the output's address keep two writers of one path apart. */
    TRY(pool_print(pool, &out->temporary, error, "%s.%ld-%lx.tmp", out->path, (long)getpid(),
                   (unsigned long)(uintptr_t)out & 0xffffff));
    out->stream = fopen(out->temporary, "wb");
    if (out->stream && exists)
      inherit_rights(fileno(out->stream), &about);
  }
  if (!out->stream)
    return BAD_INPUT("%s: cannot write: %s", path, strerror(errno));
  *output = out;
  return NVFEM_OK;
}

Status output_commit(Output *output, Error *error) {
  bool written = fflush(output->stream) == 0 && !ferror(output->stream);
  if (output->stream != stdout)
    written = fclose(output->stream) == 0 && written;
  output->stream = NULL;
  if (!written || (output->temporary && rename(output->temporary, output->path) != 0))
    return FAILED("%s: cannot write: %s", output->path, strerror(errno));
  output->temporary = NULL;
  return NVFEM_OK;
}

Status outputs_open(Outputs *all, const char *path, FILE **stream, Error *error) {
  TRY(GROW(all->pool, all->item, all->count));
  TRY(output_open(all->pool, path, &all->item[all->count], error));
  *stream = all->item[all->count++]->stream;
  return NVFEM_OK;
}

Status outputs_commit(const Outputs *all, Error *error) {
  for (int k = 0; k < all->count; k++)
    TRY(stream_check(all->item[k]->stream, all->item[k]->path, error));
  for (int k = 0; k < all->count; k++)
    TRY(output_commit(all->item[k], error));
  return NVFEM_OK;
}

Status stream_check(FILE *stream, const char *name, Error *error) {
  if (fflush(stream) != 0 || ferror(stream))
    return FAILED("%s: cannot write: %s", name, strerror(errno));
  return NVFEM_OK;
}

Status directory_create(const char *path, Error *error) {
  SCOPED Pool work = {0};
  char *prefix;
  TRY(pool_print(&work, &prefix, error, "%s/", path));
  for (char *slash = strchr(prefix + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    if (mkdir(prefix, 0777) != 0 && errno != EEXIST)
      return BAD_INPUT("%s: cannot create the directory: %s", prefix, strerror(errno));
    *slash = '/';
  }
  return NVFEM_OK;
}

bool has_extension(const char *path, const char *extension) {
  const size_t length = strlen(path), tail = strlen(extension);
  return length >= tail && strcasecmp(path + length - tail, extension) == 0;
}

Status file_stem(Pool *pool, const char *path, char **stem, Error *error) {
  const char *slash = strrchr(path, '/'), *base = slash ? slash + 1 : path;
  const char *dot = strrchr(base, '.');
  const size_t length = dot && dot > base ? (size_t)(dot - base) : strlen(base);
  return pool_print(pool, stem, error, "%.*s", (int)length, base);
}
