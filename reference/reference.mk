# The independent code in FEniCS, which compiles its forms with g++ when it first meets them.
PACKAGES.reference := python3-dolfin python3-scipy g++
reference: PYTHON = /usr/bin/python3

.PHONY: reference
reference: ## recompute reference/ with FEniCS into results/reference/, and compare
	@$(call need,FEniCS and SciPy,$(PYTHON) -c 'import dolfin; import scipy')
	@OMP_NUM_THREADS=1 DIJITSO_CACHE_DIR=$(abspath $(BUILD))/fenics \
	  $(PYTHON) -B reference/code/recompute.py $(if $(ALL),--all) reference $(RESULTS)/reference $(ONLY)
