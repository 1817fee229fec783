#include "base/memory.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* The number in a file, or infinity if there is no such file or it says "max". */
static double limit_in(const char *path) {
  FILE *file = fopen(path, "r");
  if (!file)
    return INFINITY;
  char line[32];
  const double bytes = fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
  fclose(file);
  return bytes > 0 ? bytes : INFINITY;
}

/* The least value of the file `name` in the folder of `group`, such as "/slurm/job_7", and in the
 * folders above it. It shortens `group` as it goes. A container may show only the upper folders. */
static double least_limit(const char *root, const char *mount, char *group, const char *name) {
  double limit = INFINITY;
  for (;;) {
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s%s%s/%s", root, mount, group, name) < (int)sizeof path)
      limit = fmin(limit, limit_in(path));
    char *slash = strrchr(group, '/');
    if (!slash)
      return limit;
    *slash = '\0';
  }
}

/* A line is "ID:CONTROLLERS:GROUP". Version 2 has no controllers there, and version 1 has a list of
 * them with commas between, which names the folder that they are mounted on. */
static double limit_of_line(const char *root, char *line) {
  strsep(&line, ":");
  const char *controllers = strsep(&line, ":");
  char *group = strsep(&line, "\n"), mount[PATH_MAX];
  if (!group)
    return INFINITY;
  if (*controllers == '\0')
    return least_limit(root, "/sys/fs/cgroup", group, "memory.max");
  if (!strstr(controllers, "memory"))
    return INFINITY;
  snprintf(mount, sizeof mount, "/sys/fs/cgroup/%s", controllers);
  return least_limit(root, mount, group, "memory.limit_in_bytes");
}

double control_group_limit(const char *root) {
  char path[PATH_MAX], line[PATH_MAX], top[] = "";
  double limit = least_limit(root, "/sys/fs/cgroup", top, "memory.max");
  snprintf(path, sizeof path, "%s/proc/self/cgroup", root);
  FILE *groups = fopen(path, "r");
  if (!groups)
    return limit;
  while (fgets(line, sizeof line, groups))
    limit = fmin(limit, limit_of_line(root, line));
  fclose(groups);
  return limit;
}

Status memory_check(double bytes, const char *what, Error *error) {
  return memory_check_each(bytes, 1, what, error);
}

Status memory_check_each(double bytes, int processes, const char *what, Error *error) {
  double limit = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
  struct rlimit process;
  if (getrlimit(RLIMIT_AS, &process) == 0)
    limit = fmin(limit, processes * (double)process.rlim_cur);
  limit = fmin(limit, control_group_limit(""));
  if (processes * bytes > limit)
    return TOO_LARGE("%s is too large: it needs about %.3g GB of memory, and there are %.3g GB",
                     what, 1e-9 * processes * bytes, 1e-9 * limit);
  return NVFEM_OK;
}
