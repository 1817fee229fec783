#include "harness.h"

#include "base/file.h"
#include "base/memory.h"
#include <math.h>
#include <string.h>

/* Writes a file in the scratch folder, and first the folders on its path. */
static void plant(Pool *pool, const char *name, const char *text, Error *error) {
  for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/')) {
    char *folder;
    OK(pool_print(pool, &folder, error, "%.*s", (int)(slash - name), name));
    OK(directory_create(scratch_file(folder, NULL), error));
  }
  scratch_file(name, text);
}

TEST(the_limit_is_the_least_on_the_way_up_from_the_control_group) {
  const char *root = scratch_file("root", NULL);
  CU_ASSERT(isinf(control_group_limit(root)));

  /* Version 2, as under Slurm or in a systemd scope. */
  plant(pool, "root/proc/self/cgroup", "0::/slurm/job:7/step_0\n", error);
  plant(pool, "root/sys/fs/cgroup/slurm/job:7/step_0/memory.max", "max\n", error);
  plant(pool, "root/sys/fs/cgroup/slurm/job_8/memory.max", "1000\n", error);
  CU_ASSERT(isinf(control_group_limit(root)));
  plant(pool, "root/sys/fs/cgroup/slurm/memory.max", "9000\n", error);
  plant(pool, "root/sys/fs/cgroup/slurm/job:7/memory.max", "8000\n", error);
  CLOSE(control_group_limit(root), 8000, 0);

  /* Version 1, beside other controllers. */
  plant(pool, "root/proc/self/cgroup", "5:cpu,cpuacct:/other\n4:memory:/user/job\n0::/\n", error);
  plant(pool, "root/sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n", error);
  plant(pool, "root/sys/fs/cgroup/memory/other/memory.limit_in_bytes", "1000\n", error);
  plant(pool, "root/sys/fs/cgroup/memory/user/job/memory.limit_in_bytes", "7000\n", error);
  CLOSE(control_group_limit(root), 7000, 0);

  /* A container sees its own group at the top, whatever the path says. */
  plant(pool, "root/proc/self/cgroup", "4:memory:/docker/abc\nnonsense\n", error);
  plant(pool, "root/sys/fs/cgroup/memory/memory.limit_in_bytes", "6000\n", error);
  CLOSE(control_group_limit(root), 6000, 0);
}
