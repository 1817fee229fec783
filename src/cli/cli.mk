# The command, the library, and their installation.
PREFIX ?= /usr/local
OBJCOPY ?= objcopy
VERSION := $(shell sed -n 's/.*define NVFEM_VERSION "\(.*\)"/\1/p' src/nvfem.h)

.PHONY: compare install uninstall dist
all: $(BUILD)/nvfem $(BUILD)/libnvfem.a

$(BUILD)/nvfem: $(call objects,$(wildcard src/cli/*.c)) $(ENGINE)
	@$(LINK) $^ $(LDLIBS) -o $@

# One object in which only nvfem_* is global, so the engine's names cannot clash with a program's.
$(BUILD)/libnvfem.a: $(ENGINE)
	@$(LD) -r --force-group-allocation --whole-archive $< -o $(BUILD)/libnvfem.o
	@$(OBJCOPY) --wildcard --keep-global-symbol='nvfem_*' $(BUILD)/libnvfem.o
	@rm -f $@; $(AR) rcs $@ $(BUILD)/libnvfem.o

compare: $(BUILD)/nvfem | gnuplot ## run every method on every catalogue problem, into results/compare/
	@$< compare --out $(RESULTS)/compare $(COMPARE)

# The shell reads the paths from its environment, so they may hold spaces and quotes.
install uninstall: export NVFEM_PREFIX = $(PREFIX)
install uninstall: export NVFEM_ROOT = $(DESTDIR)$(PREFIX)

install: $(BUILD)/nvfem $(BUILD)/libnvfem.a ## install the command and the library under PREFIX (and DESTDIR)
	install -D -m 755 $(BUILD)/nvfem "$$NVFEM_ROOT/bin/nvfem"
	install -D -m 644 $(BUILD)/libnvfem.a "$$NVFEM_ROOT/lib/libnvfem.a"
	install -D -m 644 src/nvfem.h "$$NVFEM_ROOT/include/nvfem.h"
	install -D -m 644 src/cli/nvfem.1 "$$NVFEM_ROOT/share/man/man1/nvfem.1"
	@{ printf 'prefix=%s\n' "$$NVFEM_PREFIX" | sed 's/[ "#'\'']/\\&/g'; printf '%s\n' 'Name: nvfem' \
	  'Description: Finite elements for elliptic equations in nondivergence form' \
	  'Version: $(VERSION)' 'Cflags: -I$${prefix}/include' \
	  'Libs: -L$${prefix}/lib -lnvfem -fopenmp $(LDLIBS)'; } | \
	  install -D -m 644 /dev/stdin "$$NVFEM_ROOT/lib/pkgconfig/nvfem.pc"

uninstall: ## remove what install wrote
	for f in bin/nvfem lib/libnvfem.a include/nvfem.h share/man/man1/nvfem.1 lib/pkgconfig/nvfem.pc; \
	  do rm -f "$$NVFEM_ROOT/$$f"; done

dist: ## pack the last commit as build/nvfem-VERSION.tar.gz
	@[ -e .git ] || { echo 'make dist needs a git clone' >&2; exit 1; }
	@git diff --quiet HEAD || echo 'Uncommitted changes are left out.' >&2
	@mkdir -p $(BUILD)
	git archive --format=tar.gz --prefix=nvfem-$(VERSION)/ -o $(BUILD)/dist.tmp HEAD
	mv $(BUILD)/dist.tmp $(BUILD)/nvfem-$(VERSION).tar.gz
