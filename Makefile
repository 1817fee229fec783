# `make help` lists the targets, which are in rules.mk. This file decides how they are run.

# Every core gets a job, unless the user has given -j. One on the command line wins by itself.
CORES := $(shell OMP_NUM_THREADS= nproc 2>/dev/null || getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
ifeq ($(filter -j% --jobs%,$(shell echo "$$MAKEFLAGS")),)
MAKEFLAGS += -j$(CORES)
endif

ifeq ($(word 2,$(MAKECMDGOALS)),)
include rules.mk
else
# Several goals are made one after another, as `make clean all` and `make reproduce check` need.
# `deps` comes first, so that the others find what it has installed.
.NOTPARALLEL:
.PHONY: $(MAKECMDGOALS)
$(sort $(MAKECMDGOALS)):
	@$(MAKE) --no-print-directory $@ GOALS='$(MAKECMDGOALS)'
$(sort $(filter-out deps,$(MAKECMDGOALS))): $(filter deps,$(MAKECMDGOALS))
endif
