# One rule for each figure: its name, its script and the folder of its data.
define figure
$3/figures/$1.pdf $3/figures/$1.png: plots/$2.gp plots/style.gp $3/$1.csv | gnuplot
	@mkdir -p $$(@D); echo "  PLOT $$@"
	@gnuplot -c $$< $3 $$@.tmp $$(subst .,,$$(suffix $$@)) $1 && mv $$@.tmp $$@
endef

CONVERGENCE_FIGURES := test1 test2 test3 test4 degrees
OTHER_FIGURES := coefficients error_map sharpness nonlinear
BEYOND_FIGURES := adaptive boundaries rivals
FIGURES := $(foreach name,$(CONVERGENCE_FIGURES) $(OTHER_FIGURES),$(RESULTS)/figures/$(name).pdf $(RESULTS)/figures/$(name).png)
$(foreach name,$(CONVERGENCE_FIGURES),$(eval $(call figure,$(name),convergence,$(RESULTS))))
$(foreach name,$(OTHER_FIGURES),$(eval $(call figure,$(name),$(name),$(RESULTS))))
$(foreach name,$(BEYOND_FIGURES),$(eval $(call figure,$(name),$(name),$(RESULTS)/beyond)))

.PHONY: gnuplot
gnuplot:
	@$(call need,gnuplot,command -v gnuplot)
