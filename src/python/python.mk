# The tests of the Python module. `make install` installs it, and needs no Python for that.
.PHONY: test-python python-example matplotlib
PYTHON_PACKAGES := python3 python3-numpy python3-matplotlib
PACKAGES.test-python = $(PYTHON_PACKAGES)
PACKAGES.python-example = $(PYTHON_PACKAGES)

matplotlib:
	@$(call need,Python with NumPy and Matplotlib,$(PYTHON) -c 'import matplotlib')

test-python: $(INSTALLED) ## install the Python module in a scratch folder, and test it and examples/sweep.py
	@$(call need,Python with NumPy,$(PYTHON) -c 'import numpy')
	@BUILD=$(BUILD) PYTHON=$(PYTHON) MAKEFLAGS= bash tests/python/run.bash

# The name that this goal had in the last release.
python-example: test-python
