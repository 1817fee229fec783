# What this machine has, and how to get what it lacks. docs/installing.md describes the variables.
PKG_CONFIG ?= pkg-config
OPENMP ?= -fopenmp
IS_CLANG := $(findstring clang,$(CC) $(shell $(CC) --version 2>/dev/null))
# The system's own Python has Debian's packages, and another may come before it in PATH.
PYTHON ?= $(shell for p in python3 /usr/bin/python3; do $$p -c 'import numpy' 2>/dev/null && echo $$p && exit; \
  done; echo python3)

# Turns the flags -I among $(1) into -isystem, so that our warnings do not apply to those headers.
system_headers = $(patsubst -I%,-isystem %,$(filter -I%,$(1)))

# Gives a run path for each absolute -L among $(1), but for the folders of the system itself.
comma := ,
run_paths = $(patsubst -L%,-Wl$(comma)-rpath$(comma)%,$(filter-out -L/usr/lib% -L/lib%,$(filter -L/%,$(1))))

# The flags that link the library that pkg-config knows as $(1), or else -l$(2).
libraries_of = $(shell $(PKG_CONFIG) --libs $(1) 2>/dev/null || echo -l$(2))
headers_of = $(call system_headers,$(shell for p in $(1); do $(PKG_CONFIG) --cflags $$p 2>/dev/null; done))

HEADERS := $(call headers_of,UMFPACK arpack gsl cunit)
# OpenBLAS takes the place of GSL's own BLAS.
FOUND := $(call libraries_of,UMFPACK,umfpack) $(call libraries_of,arpack,arpack) \
  $(filter-out -lgslcblas -lm,$(call libraries_of,gsl,gsl)) $(call libraries_of,openblas,openblas) -lm
# LDLIBS replaces those on the command line, and adds to them in the environment.
CHOSEN = $(if $(filter command,$(origin LDLIBS)),,$(FOUND)) $(LDLIBS)
LINKED = $(strip $(CHOSEN) $(call run_paths,$(LDFLAGS) $(CHOSEN)))

# Shell code that ends a recipe with a message about $(1) unless the command $(2) succeeds.
need = said=$$({ $(2); } 2>&1) || { echo "$$said" | grep . | head -n 8; \
  echo "The build needs $(1). On Debian, add the goal 'deps'. Otherwise see docs/installing.md."; exit 1; } >&2

# Shell code that succeeds if a program links with the flags $(2), and finds the functions $(1).
trial = mkdir -p $(BUILD) && echo '$(foreach f,$(1),char $f(void);) int main(void) { return 0 $(foreach f,$(1),+ $f()); }' | \
  $(LINK) -w -x c - -x none $(2) -o $(BUILD)/trial$$$$ && rm -rf $(BUILD)/trial$$$$*

# Shell code that ends a recipe with a message about $(1) unless one of the headers $(2) can be read,
# with the further flags $(3).
hash := \#
need_header = $(call need,$(1),$(foreach h,$(2),echo '$(hash)include <$h>' | $(COMPILE) $(3) -E -x c - >/dev/null ||) false)

need_libraries = $(call need,a C compiler with OpenMP,$(call trial,omp_get_wtime)); \
  $(call need_header,GSL,gsl/gsl_eigen.h); \
  $(call need_header,UMFPACK of SuiteSparse,umfpack.h suitesparse/umfpack.h); \
  $(call need_header,ARPACK-NG with its C interface,arpack.h arpack/arpack.h); \
  $(call need,UMFPACK$(comma) ARPACK-NG$(comma) GSL and OpenBLAS, \
    $(call trial,umfpack_di_solve dnaupd_c gsl_eigen_symm openblas_get_num_threads,$(LINKED)))

# PACKAGES.GOAL lists the further packages of a goal.
LIBRARIES := libgsl-dev libsuitesparse-dev libopenblas-dev libarpack2-dev
PACKAGES = gcc libc6-dev pkg-config $(LIBRARIES) gnuplot-nox libcunit1-dev $(if $(IS_CLANG),clang libomp-dev) \
  $(foreach goal,$(GOALS),$(PACKAGES.$(goal)))

deps: ## install the Debian packages that the other goals on the line need
	@command -v dpkg-query >/dev/null || { echo 'This is not Debian; docs/installing.md lists what is needed.'; exit; }; \
	  missing=$$(for p in $(PACKAGES); do \
	    dpkg-query -W -f '$${Status}' $$p 2>/dev/null | grep -q 'ok installed' || echo $$p; done); \
	  [ -z "$$missing" ] || { sudo=$$([ $$(id -u) = 0 ] || echo sudo); $$sudo apt-get update && \
	    $$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $$missing; }
