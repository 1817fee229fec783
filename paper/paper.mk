PACKAGES.paper := texlive-latex-base texlive-latex-recommended lmodern

BEYOND_TABLES := irregular rough boundaries adaptive_orders rival_errors rival_orders values
REPORT_PARTS := $(filter %.tex %.pdf %.txt,$(REPRODUCE)) $(RESULTS)/tables/values.tex \
  $(BEYOND_TABLES:%=$(RESULTS)/beyond/tables/%.tex) $(BEYOND_FIGURES:%=$(RESULTS)/beyond/figures/%.pdf)

.PHONY: paper
paper: reproduce ## run and check all studies, and build the report, results/report.pdf
	@$(MAKE) --no-print-directory beyond
	@$(MAKE) --no-print-directory $(RESULTS)/report.pdf

# The checker writes values.csv beside verdicts.csv, after it has read all results.
$(RESULTS)/tables/values.tex: $(BUILD)/experiments/tabulate $(RESULTS)/verdicts.csv
	@$< $(RESULTS) values
$(RESULTS)/beyond/tables/%.tex: $(BUILD)/experiments/tabulate $(RESULTS)/beyond/verdicts.csv
	@$< $(RESULTS)/beyond $*

$(RESULTS)/report.pdf: paper/report.tex $(wildcard paper/*.tex) $(REPORT_PARTS)
	@$(call need,LaTeX with Latin Modern,command -v pdflatex && kpsewhich lmodern.sty)
	@mkdir -p $(BUILD)/paper; for pass in 1 2; do \
	  TEXINPUTS=paper:$(RESULTS): pdflatex -interaction=batchmode -halt-on-error -output-directory $(BUILD)/paper $< \
	  >/dev/null || { tail -n 20 $(BUILD)/paper/report.log; exit 1; }; done
	@! grep -i 'undefined' $(BUILD)/paper/report.log
	cp $(BUILD)/paper/report.pdf $@.tmp && mv $@.tmp $@
