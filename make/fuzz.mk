## make fuzz        fuzz the readers of case files, rock files and tables, with clang's libFuzzer

FUZZ_SECONDS ?= 60
FUZZ_READERS := case rock table
FUZZ := $(BUILD)/fuzz
FUZZ_WRAPPED := malloc calloc realloc free text_open text_close data_file_open

.PHONY: fuzz fuzz-program $(addprefix fuzz-,$(FUZZ_READERS))

fuzz: $(addprefix fuzz-,$(FUZZ_READERS))

fuzz-program:
	@scripts/packages build fuzz
	@$(MAKE) --no-print-directory $(FUZZ)/harness BUILD=$(FUZZ) CC=clang \
		CFLAGS='-O1 -g $(SANITIZERS) -fsanitize=fuzzer-no-link'

$(BUILD)/harness: $(BUILD)/tests/fuzz/harness.o $(LIBRARY)
	$(CC) $(CFLAGS) -fsanitize=fuzzer $(FUZZ_WRAPPED:%=-Wl,--wrap=%) $^ $(LIBRARIES) -o $@

# The corpus grows, and findings are left, in the reader's folder under the build folder.
$(addprefix fuzz-,$(FUZZ_READERS)): fuzz-%: fuzz-program
	@mkdir -p $(FUZZ)/$*/corpus
	cd $(FUZZ)/$* && FUZZ_READER=$* ../harness -max_total_time=$(FUZZ_SECONDS) -timeout=20 \
		-close_fd_mask=2 -detect_leaks=0 -verbosity=0 -print_funcs=0 \
		-print_final_stats=1 corpus '$(CURDIR)/tests/fuzz/$*'
