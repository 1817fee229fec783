# The engine, its tests and its linters. Each other part has a file of its own, which this includes.
GOALS ?= $(MAKECMDGOALS)
BUILD ?= build
RESULTS ?= results
CFLAGS ?= -O3 -g
WARNINGS := -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes
LANGUAGE := -std=c11 -D_DEFAULT_SOURCE -Isrc -Iexperiments -Itests
# These let loops over formulas be vectorised. They keep NaNs and the order of sums.
MATH := -fno-math-errno -fno-trapping-math -ffp-contract=fast
# One set of objects serves the command and the shared library, which exports only nvfem_*.
PIC := -fPIC -fno-semantic-interposition
COMPILE = $(CC) $(LANGUAGE) $(OPENMP) $(WARNINGS) $(MATH) $(PIC) $(CPPFLAGS) $(HEADERS) $(CFLAGS)
LINK = $(CC) $(OPENMP) $(CFLAGS) $(LDFLAGS)

# A job's output is held back until it ends, so that jobs do not mix theirs. The goals that consist
# of one long job show their progress instead.
ifeq ($(filter deps unit compare bench bench-mpi fuzz reference,$(MAKECMDGOALS)),)
MAKEFLAGS += $(if $(filter output-sync,$(.FEATURES)),--output-sync=target) --no-print-directory
endif

# Threads that spin for long while they wait are very slow when other jobs share the cores.
export GOMP_SPINCOUNT ?= 1000

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))
ENGINE := $(BUILD)/engine.a
ENGINE_SOURCES := $(filter-out src/cli/% src/mpi/%,$(wildcard src/*.c src/*/*.c))
ENGINE_OBJECTS := $(call objects,$(ENGINE_SOURCES) $(BUILD)/catalogue.c)
TEST_SOURCES := tests/harness.c $(wildcard tests/*/test_*.c)
C_FILES := $(sort $(shell find src experiments tests bench examples -name '*.[ch]' 2>/dev/null))

.PHONY: all deps test unit lint cross clean help FORCE
.DELETE_ON_ERROR:
all: ## build the command, the library and the experiments

include machine.mk plots/plots.mk experiments/experiments.mk paper/paper.mk reference/reference.mk
include src/install.mk src/python/python.mk src/mpi/mpi.mk tests/fuzz/fuzz.mk bench/bench.mk

# Shell code that runs the checks $(2) and writes $(1) to the target, unless that holds it already.
# So other flags rebuild everything.
stamp = mkdir -p $(@D); echo '$(1)' | cmp -s - $@ || { $(2); echo '$(1)' > $@; }

$(BUILD)/flags: FORCE
	@$(call stamp,$(COMPILE) $(LDFLAGS) $(LINKED),$(need_libraries))

$(BUILD)/obj/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D); echo "  CC $<"
	@$(COMPILE) $(INCLUDES) -MMD -MP -c $< -o $@

# Shell code that prints the array $(1), with the name and the text of each file $(2)/*$(3).
embed = echo 'const CatalogueEntry $(1)[] = {'; \
  for p in $(sort $(basename $(notdir $(wildcard $(2)/*$(3))))); do \
    echo "{\"$$p\", (const char *)(const unsigned char[]){"; \
    od -An -v -tu1 $(2)/$$p$(3) | sed 's/[0-9][0-9]*/&,/g'; echo '0}},'; \
  done; echo '{0, 0}};'

$(BUILD)/catalogue.c: problems problems/meshes $(wildcard problems/*.nvf problems/meshes/*.msh)
	@mkdir -p $(@D)
	@{ echo '#include "problem/problem.h"'; $(call embed,CATALOGUE,problems,.nvf); \
	  $(call embed,CATALOGUE_MESHES,problems/meshes,.msh); } > $@

$(ENGINE): $(ENGINE_OBJECTS)
	@rm -f $@; $(AR) rcs $@ $^

$(call objects,$(TEST_SOURCES)): | cunit
.PHONY: cunit
cunit:
	@$(call need_header,CUnit,CUnit/Basic.h)

CUNIT = $(call libraries_of,cunit,cunit)
$(BUILD)/tests: $(call objects,$(TEST_SOURCES) $(wildcard experiments/common/*.c)) $(ENGINE)
	@$(LINK) $^ $(CUNIT) $(call run_paths,$(CUNIT)) $(LINKED) -o $@

unit: $(BUILD)/tests ## run the unit tests, or with ONLY=word those whose file or name has it
	$< $(ONLY)

# This program replaces malloc, so it stands apart from the other tests.
$(BUILD)/fail-allocations: $(call objects,tests/api/fail_allocations.c) $(ENGINE)
	@$(LINK) $^ $(LINKED) -o $@

.PHONY: manual-test
PACKAGES.manual-test = gmsh $(PYTHON_PACKAGES)
manual-test: all matplotlib ## run the commands and the Python of the manual, and check the output that it shows
	@$(call need,Gmsh,command -v gmsh)
	@BUILD=$(BUILD) PYTHON=$(PYTHON) bash tests/manual/pages.bash

END_TO_END := $(addprefix run/,$(wildcard tests/end_to_end/*.sh))
.PHONY: $(END_TO_END)
$(END_TO_END): run/%: all
	@echo $*; BUILD=$(BUILD) MAKEFLAGS= bash $*

# Only glibc lets that test replace malloc.
ALLOCATIONS := run/tests/end_to_end/allocations.sh
$(ALLOCATIONS): $(BUILD)/fail-allocations
SKIPPED := $(if $(shell getconf GNU_LIBC_VERSION 2>/dev/null),,$(ALLOCATIONS))

test: unit $(filter-out $(SKIPPED),$(END_TO_END)) ## run the unit tests and the end-to-end tests

TIDY := $(addprefix tidy/,$(filter %.c,$(C_FILES)))
.PHONY: linters $(TIDY)
PACKAGES.lint := clang-format clang-tidy libomp-dev flake8 mypy python3-numpy
linters: cunit
	@$(call need,clang-tidy,command -v clang-tidy)
$(TIDY): tidy/%: linters
	@out=$$(clang-tidy --quiet $* -- $(LANGUAGE) -fopenmp $(HEADERS) $(INCLUDES) 2>&1) || { echo "$$out"; exit 1; }
lint: linters $(filter-out $(MPI_TIDY),$(TIDY)) ## run clang-format and clang-tidy on all C, and flake8 and mypy on the Python
	@$(foreach tool,clang-format flake8 mypy,$(call need,$(tool),command -v $(tool));)
	@clang-format --dry-run -Werror $(C_FILES)
	@flake8 --max-line-length 100 examples reference src tests
	@mypy --strict --cache-dir $(BUILD)/mypy src/python/nvfem examples
	@mypy --strict --no-site-packages --ignore-missing-imports --cache-dir $(BUILD)/mypy-reference reference/code

# The libraries for the other processor are not needed, since nothing is linked.
CROSS_CC ?= aarch64-linux-gnu-gcc
CROSS := $(addprefix cross/,$(ENGINE_SOURCES) $(COMMAND_SOURCES))
PACKAGES.cross := gcc-aarch64-linux-gnu libc6-dev-arm64-cross
.PHONY: $(CROSS)
$(CROSS): cross/%:
	@$(CROSS_CC) $(LANGUAGE) $(OPENMP) $(WARNINGS) $(MATH) $(CPPFLAGS) $(HEADERS) -O1 -c $* -o /dev/null
cross: $(CROSS) ## compile the library and the command for aarch64

clean: ## remove build/ and results/
	rm -rf $(BUILD) $(RESULTS)

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]*:.*## / { printf "%-15s %s\n", $$1, $$2 }' $(filter-out %.d,$(MAKEFILE_LIST))

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
