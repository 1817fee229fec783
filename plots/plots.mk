# One rule for each figure: its name, its script and its data.
define figure
FIGURES += $(RESULTS)/figures/$1.pdf $(RESULTS)/figures/$1.png
$(RESULTS)/figures/$1.pdf $(RESULTS)/figures/$1.png: plots/$2.gp plots/style.gp $(RESULTS)/$1.csv | gnuplot
	@mkdir -p $$(@D); echo "  PLOT $$@"
	@gnuplot -c $$< $(RESULTS) $$@.tmp $$(subst .,,$$(suffix $$@)) $1 && mv $$@.tmp $$@
endef

$(foreach name,test1 test2 test3 test4 degrees,$(eval $(call figure,$(name),convergence)))
$(foreach name,coefficients error_map sharpness nonlinear,$(eval $(call figure,$(name),$(name))))

.PHONY: gnuplot
gnuplot: | libraries
	@command -v gnuplot >/dev/null || { echo "gnuplot is missing: sudo apt-get install gnuplot-nox" >&2; exit 1; }
