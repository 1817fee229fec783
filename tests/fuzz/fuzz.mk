# libFuzzer on each reader in turn, under the address and undefined-behaviour sanitizers. The corpus
# grows in $(BUILD)/fuzz, and an input that fails is saved there.
FUZZ_SECONDS ?= 180
FUZZ_TARGETS ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
PACKAGES.fuzz := clang libclang-rt-dev libomp-dev
FUZZ_CC := clang $(LANGUAGE) -fopenmp $(HEADERS) -O1 -g -Wno-pass-failed \
  -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_OBJECTS := $(patsubst %.c,$(BUILD)/fuzz/obj/%.o,$(BUILD)/catalogue.c $(ENGINE_SOURCES))

.PHONY: fuzz clang
clang:
	@$(call need,clang,command -v clang)

$(BUILD)/fuzz/obj/%.o: %.c $(wildcard src/*.h src/*/*.h tests/fuzz/*.h) | clang
	@mkdir -p $(@D); echo "  CC $< (fuzz)"
	@$(FUZZ_CC) -fsanitize=fuzzer-no-link -c $< -o $@

$(FUZZ_TARGETS:%=$(BUILD)/fuzz/%): $(BUILD)/fuzz/%: $(BUILD)/fuzz/obj/tests/fuzz/%.o $(FUZZ_OBJECTS)
	@$(FUZZ_CC) -fsanitize=fuzzer $^ $(LINKED) -o $@

fuzz: $(FUZZ_TARGETS:%=$(BUILD)/fuzz/%) ## fuzz the readers, for FUZZ_SECONDS each
	@for t in $^; do mkdir -p $$t.corpus; name=$${t##*/}; \
	  OMP_NUM_THREADS=1 $$t $$t.corpus tests/fuzz/seeds/$$name $$([ $$name != problem ] || echo problems) \
	    -max_total_time=$(FUZZ_SECONDS) -max_len=12000 -timeout=10 -artifact_prefix=$$t- 2> $$t.log || \
	    { tail -n 60 $$t.log; exit 1; }; \
	  echo "$$name: $$(tail -n 1 $$t.log)"; done
