# The experiments, and the way from them to results/.
names = $(basename $(notdir $(wildcard $(1))))
EXPERIMENT_SOURCES := $(wildcard experiments/*.c experiments/errata/*.c experiments/beyond/*.c experiments/tools/*.c)
PROGRAMS := $(addprefix $(BUILD)/experiments/,$(call names,$(EXPERIMENT_SOURCES)))

# `make reproduce` runs the paper, its errata, and these studies of beyond/.
# `make beyond` runs the other studies there.
REPRODUCED_TOO := coefficients degrees dimensions hessian lumping nonlinear sharpness solvers
EXPERIMENTS := $(call names,experiments/*.c experiments/errata/*.c) $(REPRODUCED_TOO)
BEYOND := $(filter-out $(REPRODUCED_TOO),$(call names,experiments/beyond/*.c))
BEYOND_CSV := $(BEYOND:%=$(RESULTS)/beyond/%.csv)
CSV := $(EXPERIMENTS:%=$(RESULTS)/%.csv)
TABLES := $(filter-out coefficients,$(EXPERIMENTS)) claims
REPRODUCE := $(CSV) $(FIGURES) $(RESULTS)/manifest.txt $(foreach t,$(TABLES),$(RESULTS)/tables/$t.tex $(RESULTS)/tables/$t.md)

.PHONY: reproduce beyond check audit record
all: $(PROGRAMS)

# Every program is build/experiments/NAME, whichever folder its source is in.
$(foreach source,$(EXPERIMENT_SOURCES),$(eval $(BUILD)/experiments/$(call names,$(source)): $(call objects,$(source))))
$(PROGRAMS): $(call objects,$(wildcard experiments/common/*.c)) $(ENGINE)
	@mkdir -p $(@D); $(LINK) $(filter %.o,$^) $(ENGINE) $(LINKED) -o $@

# An experiment writes NAME.csv last, so any other file of its run is there before it.
$(CSV): $(RESULTS)/%.csv: $(BUILD)/experiments/%
	$< $(RESULTS)
$(RESULTS)/error_map.csv: $(RESULTS)/test2.csv
	@[ -f $@ ] || $(BUILD)/experiments/test2 $(RESULTS); touch $@
$(RESULTS)/iterations_times.csv: $(RESULTS)/iterations.csv
	@[ -f $@ ] || $(BUILD)/experiments/iterations $(RESULTS); touch $@

$(RESULTS)/verdicts.csv: $(BUILD)/experiments/check $(CSV) $(wildcard reference/*.csv reference/*/*.csv)
	@$< $(RESULTS) > $@.log || { cat $@.log; rm $@.log; exit 1; }; rm $@.log

$(RESULTS)/tables/%.tex $(RESULTS)/tables/%.md: $(BUILD)/experiments/tabulate $(RESULTS)/%.csv $(wildcard reference/*.csv)
	@$< $(RESULTS) $*
$(RESULTS)/tables/claim%.tex $(RESULTS)/tables/claim%.md: $(BUILD)/experiments/tabulate $(RESULTS)/verdicts.csv
	@$< $(RESULTS) claims
$(RESULTS)/tables/iterations.tex $(RESULTS)/tables/iterations.md: $(RESULTS)/iterations_times.csv

$(RESULTS)/manifest.txt: $(CSV)
	@{ echo "commit: $$(git describe --always --dirty 2>/dev/null || echo unknown)"; \
	  echo "compiler: $$($(CC) --version | head -n 1)"; echo "flags: $$(cat $(BUILD)/flags)"; \
	  echo "cpu:$$(grep -m 1 'model name' /proc/cpuinfo 2>/dev/null | cut -d: -f2), $$(getconf _NPROCESSORS_ONLN) cores"; \
	  echo "threads: $${OMP_NUM_THREADS:-one on each core}"; \
	  awk '/^MemTotal/ { printf "memory: %.0f GiB\n", $$2 / 2^20 }' /proc/meminfo 2>/dev/null; \
	  dpkg-query -W -f '$${Package}: $${Version}\n' libc6 $(LIBRARIES) 2>/dev/null; \
	  gnuplot --version || true; } > $@.tmp && mv $@.tmp $@

# Many experiments are small, so they gain more from jobs than from threads.
# The longest experiment comes first.
reproduce: export OMP_NUM_THREADS ?= $(shell echo $$((($(CORES) + 3) / 4)))
reproduce: $(RESULTS)/iterations.csv $(REPRODUCE) $(PROGRAMS) ## write every table and figure to results/, then check
	@$(BUILD)/experiments/check $(RESULTS)

$(BEYOND_CSV): $(RESULTS)/beyond/%.csv: $(BUILD)/experiments/%
	$< $(@D)

beyond: $(BUILD)/experiments/check $(BEYOND_CSV) ## run the longer studies that go beyond the paper, into results/beyond/, and check them
	@$< $(RESULTS)/beyond reference/beyond

check: $(BUILD)/experiments/check ## hold the results, as they are, against reference/
	@$< $(RESULTS)

audit: $(BUILD)/experiments/check $(BUILD)/nvfem ## gate the results with nvfem check, and see that spoiled ones fail
	@BUILD=$(BUILD) bash experiments/tools/audit.sh $(RESULTS)

record: ## replace reference/recorded/ by the results as they are
	@for file in $(wildcard reference/recorded/*.csv); do \
	  awk -f experiments/tools/record.awk $(RESULTS)/$${file##*/} > $$file.tmp && mv $$file.tmp $$file || \
	  { rm -f $$file.tmp; exit 1; }; done
