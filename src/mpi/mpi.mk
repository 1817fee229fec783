# The optional back end on PETSc. No other goal needs it.
.PHONY: mpi test-mpi lint-mpi
MPI_SOURCES := $(wildcard src/mpi/*.c)
MPI_TIDY := $(addprefix tidy/,$(MPI_SOURCES))
PACKAGES.mpi := libpetsc-real-dev openmpi-bin
PACKAGES.test-mpi = $(PACKAGES.mpi)
PACKAGES.lint-mpi = $(PACKAGES.mpi) clang-tidy libomp-dev

# What pkg-config is asked for. The file under PETSC_DIR is named by its path, so that no other
# PETSc can take its place. An installed PETSc has no folder PETSC_ARCH.
PETSC_FILES = $(foreach folder,$(PETSC_DIR)/$(PETSC_ARCH) $(PETSC_DIR),$(folder)/lib/pkgconfig/PETSc.pc)
PETSC ?= $(if $(PETSC_DIR),$(firstword $(wildcard $(PETSC_FILES)) $(PETSC_FILES)),PETSc)
ask_petsc = $(shell $(PKG_CONFIG) $(1) 2>/dev/null)

# The flags for MPI come from the wrapper that compiled PETSc, which prints them after its compiler.
MPICC ?= $(or $(call ask_petsc,--variable=ccompiler $(firstword $(PETSC))),mpicc)
MPI_FLAGS = $(shell { $(MPICC) -show || mpicc -show; } 2>/dev/null | cut -s -d ' ' -f 2-)
PETSC_INCLUDES = $(call system_headers,$(call ask_petsc,--cflags $(PETSC)) $(MPI_FLAGS))
# A PETSc that is an archive needs all of its own libraries too.
PETSC_STATIC = $(if $(wildcard $(call ask_petsc,--variable=libdir $(firstword $(PETSC)))/libpetsc.a),--static)
PETSC_LIBRARIES = $(call ask_petsc,$(PETSC_STATIC) --libs $(PETSC)) $(filter-out -I% -f%,$(MPI_FLAGS))

# src/mpi/world.h refuses a PETSc that does not suit.
$(BUILD)/petsc-flags: FORCE
	@$(call stamp,$(PETSC_INCLUDES) $(PETSC_LIBRARIES), \
	  $(call need,PETSc,$(PKG_CONFIG) --print-errors --exists $(PETSC)); \
	  $(call need_header,a PETSc with MPI and real doubles,mpi/world.h,$(PETSC_INCLUDES)))

$(call objects,$(MPI_SOURCES)) $(MPI_TIDY): INCLUDES = $(PETSC_INCLUDES)
$(call objects,$(MPI_SOURCES)) $(MPI_TIDY): $(BUILD)/petsc-flags

$(BUILD)/nvfem-mpi: $(call objects,$(MPI_SOURCES) $(filter-out src/cli/main.c,$(COMMAND_SOURCES))) $(ENGINE)
	@$(LINK) $^ $(PETSC_LIBRARIES) $(call run_paths,$(PETSC_LIBRARIES)) $(LINKED) -o $@

mpi: $(BUILD)/nvfem-mpi ## build the command for several processes; needs PETSc

MPI_TESTS := $(addprefix run/,$(wildcard tests/mpi/*.sh))
.PHONY: $(MPI_TESTS)
$(MPI_TESTS): run/%: $(BUILD)/nvfem-mpi $(BUILD)/nvfem
	@echo $*; BUILD=$(BUILD) MAKEFLAGS= bash $*

test-mpi: $(MPI_TESTS) ## hold that command to nvfem, with 1, 2 and 3 processes

lint-mpi: $(MPI_TIDY) ## run clang-tidy on src/mpi/, which `lint` only formats
