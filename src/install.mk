# The command, the library, and their installation.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)
# Released programs load this name, so it never changes.
SONAME := libnvfem.so.2
VERSION := $(shell sed -n 's/.*define NVFEM_VERSION "\(.*\)"/\1/p' src/nvfem.h)

.PHONY: compare install uninstall version dist
INSTALLED := $(addprefix $(BUILD)/,nvfem nvfem.1 libnvfem.a libnvfem.so)
all: $(INSTALLED)

COMMAND_SOURCES := $(wildcard src/cli/*.c src/cli/plot/*.c)
$(BUILD)/nvfem: $(call objects,$(COMMAND_SOURCES)) $(ENGINE)
	@$(LINK) $^ $(LINKED) -o $@

# The man page takes its options from the table that the command reads.
$(BUILD)/fill-man-page: $(call objects,src/cli/man/fill.c src/cli/help.c src/cli/options.c) $(ENGINE)
	@$(LINK) $^ $(LINKED) -o $@
$(BUILD)/nvfem.1: src/cli/man/nvfem.1.in $(BUILD)/fill-man-page
	@$(BUILD)/fill-man-page < $< > $@.tmp && mv $@.tmp $@

# The archive is one object in which only nvfem_* is global, so the engine's names cannot clash with
# a program's. Under -flto, this link must produce machine code for objcopy to see the names. It makes
# one partition, since GCC 12 crashes when it divides up the clones of our kernels.
# Without GNU's tools for that, the archive holds the engine's objects as they are.
FINISH_LTO := $(if $(IS_CLANG),,-flinker-output=nolto-rel -flto-partition=one)
$(BUILD)/libnvfem.a: $(ENGINE_OBJECTS)
	@rm -f $@; if said=$$({ $(CC) $(filter-out -fsanitize=%,$(CFLAGS)) $(PIC) $(FINISH_LTO) -r -nostdlib \
	  -Wl,--force-group-allocation,-d $^ -o $(BUILD)/libnvfem.o && \
	  $(OBJCOPY) --wildcard --keep-global-symbol='nvfem_*' $(BUILD)/libnvfem.o; } 2>&1); \
	then $(AR) rcs $@ $(BUILD)/libnvfem.o; \
	else echo "  $@ cannot hide the engine's names: $$said" | head -n 1; $(AR) rcs $@ $^; fi

# The first two flags are those of linkers for ELF, and the others those of Apple's.
SHARED_FLAGS = -Wl,-soname,$(SONAME) -Wl,--version-script,$(BUILD)/exports.map \
  -Wl,-install_name,@rpath/$(SONAME) '-Wl,-exported_symbol,_nvfem_*'
$(BUILD)/libnvfem.so: $(ENGINE_OBJECTS)
	@echo '{ global: nvfem_*; local: *; };' > $(BUILD)/exports.map
	@for flag in $(SHARED_FLAGS); do { $(call trial,,-shared "$$flag"); } 2>/dev/null && set -- "$$@" "$$flag"; done; \
	  $(LINK) -shared "$$@" $^ $(LINKED) -o $(BUILD)/$(SONAME)
	@ln -sf $(SONAME) $@

compare: $(BUILD)/nvfem | gnuplot ## run every method on every catalogue problem, into results/compare/
	@$< compare --out $(RESULTS)/compare $(COMPARE)

# The OpenMP runtime is named by its library, since -fopenmp means another one to each compiler.
OPENMP_LIBRARY = $(if $(IS_CLANG),-L$(shell $(CC) -print-resource-dir)/../.. -lomp,-lgomp)

# The shell reads the paths from its environment, so they may hold spaces and quotes.
install uninstall: export NVFEM_PREFIX = $(PREFIX)
install uninstall: export NVFEM_LIBDIR = $(LIBDIR)
install uninstall: export NVFEM_ROOT = $(DESTDIR)$(PREFIX)
install uninstall: export NVFEM_DESTDIR = $(DESTDIR)
install uninstall: export NVFEM_PYTHONDIR = $(PYTHONDIR)
install uninstall: export NVFEM_LIB = $(DESTDIR)$(LIBDIR)

install: $(INSTALLED) ## install the command, the libraries and the Python module under PREFIX (and DESTDIR)
	umask 022; mkdir -p "$$NVFEM_ROOT/bin" "$$NVFEM_ROOT/include" "$$NVFEM_ROOT/share/man/man1" "$$NVFEM_LIB/pkgconfig"
	install -m 755 $(BUILD)/nvfem "$$NVFEM_ROOT/bin/nvfem"
	install -m 644 $(BUILD)/libnvfem.a "$$NVFEM_LIB/libnvfem.a"
	install -m 755 $(BUILD)/$(SONAME) "$$NVFEM_LIB/$(SONAME)"
	ln -sf $(SONAME) "$$NVFEM_LIB/libnvfem.so"
	install -m 644 src/nvfem.h "$$NVFEM_ROOT/include/nvfem.h"
	install -m 644 $(BUILD)/nvfem.1 "$$NVFEM_ROOT/share/man/man1/nvfem.1"
	@umask 022; sh src/pkgconfig.sh "$$NVFEM_PREFIX" "$$NVFEM_LIBDIR" $(VERSION) '$(OPENMP_LIBRARY)' \
	  '$(OPENMP) $(filter -L%,$(LDFLAGS)) $(LINKED)' > "$$NVFEM_LIB/pkgconfig/nvfem.pc"
	@sh src/python/install.sh install $(SONAME) '$(PYTHON)'

uninstall: ## remove what install wrote
	for f in bin/nvfem include/nvfem.h share/man/man1/nvfem.1; do rm -f "$$NVFEM_ROOT/$$f"; done
	for f in libnvfem.a libnvfem.so $(SONAME) pkgconfig/nvfem.pc; do rm -f "$$NVFEM_LIB/$$f"; done
	@sh src/python/install.sh uninstall $(SONAME) '$(PYTHON)'

version: ## copy the version from src/nvfem.h to CITATION.cff
	sed 's/^version:.*/version: $(VERSION)/' CITATION.cff > CITATION.tmp && mv CITATION.tmp CITATION.cff

dist: ## pack the last commit as build/nvfem-VERSION.tar.gz
	@[ -e .git ] || { echo 'make dist needs a git clone' >&2; exit 1; }
	@git diff --quiet HEAD || echo 'Uncommitted changes are left out.' >&2
	@mkdir -p $(BUILD)
	git archive --format=tar.gz --prefix=nvfem-$(VERSION)/ -o $(BUILD)/dist.tmp HEAD
	mv $(BUILD)/dist.tmp $(BUILD)/nvfem-$(VERSION).tar.gz
