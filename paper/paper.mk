TEX := texlive-latex-base texlive-latex-recommended lmodern
ifneq ($(filter paper,$(MAKECMDGOALS)),)
DEPS_EXTRA += $(TEX)
endif

.PHONY: paper
paper: reproduce ## build the replication report
	@$(MAKE) --no-print-directory $(RESULTS)/report.pdf

$(RESULTS)/report.pdf: paper/report.tex $(filter %.tex %.pdf,$(REPRODUCE))
	$(call need,$(TEX))
	@mkdir -p $(BUILD)/paper; for pass in 1 2; do \
	  TEXINPUTS=$(RESULTS): pdflatex -interaction=batchmode -halt-on-error -output-directory $(BUILD)/paper $< \
	  >/dev/null || { tail -n 20 $(BUILD)/paper/report.log; exit 1; }; done
	cp $(BUILD)/paper/report.pdf $@.tmp && mv $@.tmp $@
