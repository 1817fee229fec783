.PHONY: bench
BENCH := $(BUILD)/bench/measure $(BUILD)/bench/bandwidth
all: $(BENCH)

$(BENCH): $(BUILD)/bench/%: $(BUILD)/obj/bench/%.o $(ENGINE)
	@mkdir -p $(@D); $(LINK) $^ $(LINKED) -o $@

bench: out := $(RESULTS)/bench
bench: $(BENCH) | gnuplot ## time the solver and its FEniCS peers; needs 12 GB and an idle machine
	@mkdir -p $(out)
	@env -u GOMP_SPINCOUNT bench/run.sh $(BUILD)/bench $(out) > $(out)/times.tmp && mv $(out)/times.tmp $(out)/times.csv
	@OMP_NUM_THREADS=2 $(BUILD)/bench/bandwidth > $(out)/bandwidth.tmp && mv $(out)/bandwidth.tmp $(out)/bandwidth.csv
	@awk -f bench/ratios.awk $(out)/times.csv > $(out)/ratios.tmp && mv $(out)/ratios.tmp $(out)/ratios.csv
	@gnuplot -c plots/scaling.gp $(out) $(out)/scaling.tmp png && mv $(out)/scaling.tmp $(out)/scaling.png
	@cat $(out)/times.csv $(out)/ratios.csv $(out)/bandwidth.csv

.PHONY: bench-mpi
PACKAGES.bench-mpi = time $(PACKAGES.mpi)
bench-mpi: out := $(RESULTS)/bench
bench-mpi: $(BUILD)/nvfem $(BUILD)/nvfem-mpi ## time nvfem-mpi with 1 to 8 ranks against nvfem; needs an idle machine
	@mkdir -p $(out)
	@env -u GOMP_SPINCOUNT bench/mpi.sh $(BUILD) > $(out)/mpi.tmp && mv $(out)/mpi.tmp $(out)/mpi.csv
	@cat $(out)/mpi.csv
