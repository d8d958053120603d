## make test        install what is missing, build, and run the tests (TESTS=... picks some)
## make sanitize    the tests of the C code, under the address and undefined-behaviour sanitizers
## make crosscheck  200 random cases and thrice 100 decks against references (CASES=, FORECASTS=),
##                  and the long versions of some tests
## make lint        the layers of the code, clang-format, clang-tidy, shellcheck and flake8

# Debian's own Python is the one that sees Debian's packages.
PYTHON ?= /usr/bin/python3
JOBS ?= $(shell nproc)
TESTS ?= tests

# A target that installs packages goes on in a new make, which then finds the libraries.
IN_PARALLEL = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all

C_FILES = $(wildcard $(addsuffix /*.[ch],common/* common/*/* tools bench tests tests/*))
SHELL_FILES = $(shell grep -rlE '^.!/bin/(ba)?sh|^. shellcheck shell' \
	$(wildcard .ci bench scripts tools workflows))
LINTERS := lint-layers lint-format lint-shell lint-python lint-tidy

.PHONY: test test-programs crosscheck sanitize lint $(LINTERS)

test-programs: all $(UNIT_TESTS) $(BENCH_PROGRAMS)

test:
	@scripts/packages build test
	@$(MAKE) -s $(IN_PARALLEL) test-programs
	BUILD=$(BUILD) $(PYTHON) -m pytest -n $(JOBS) $(SELECT) $(TESTS)

CASES ?= 200
FORECASTS ?= 100

crosscheck:
	@scripts/packages build test
	@$(MAKE) -s $(IN_PARALLEL) all
	BUILD=$(BUILD) $(PYTHON) tests/crosscheck.py $(BUILD)/crosscheck --cases $(CASES) \
		--decks $(FORECASTS) --jobs $(JOBS)

sanitize:
	@scripts/packages build
	@mkdir -p $(BUILD)/sanitize
	$(CC) -c tests/sanitizers.c -o $(BUILD)/sanitize/settings.o
	@$(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitize SELECT='-m "not unsanitized and not long"' \
		RANDOM_CASES=4 RANDOM_DECKS=2 \
		CFLAGS='-O1 -g -fno-omit-frame-pointer $(SANITIZERS)' CXXFLAGS='$(SANITIZERS)' \
		LDFLAGS='$(abspath $(BUILD))/sanitize/settings.o -rdynamic'

lint:
	@scripts/packages build test lint
	@$(MAKE) -k $(IN_PARALLEL) --output-sync $(LINTERS)

lint-layers:
	@scripts/check-layers

lint-format:
	@clang-format --dry-run --Werror $(C_FILES) $(CXX_FILES)

lint-shell:
	@shellcheck --external-sources --source-path=SCRIPTDIR $(SHELL_FILES)

lint-python:
	@$(PYTHON) -m flake8 --extend-exclude=build

lint-tidy: $(patsubst %.c,$(BUILD)/tidy/%.passed,$(filter %.c,$(C_FILES))) \
	$(CXX_FILES:%.cpp=$(BUILD)/tidy/%.passed)

$(BUILD)/tidy/%.passed: %.c .clang-tidy $(filter %.h,$(C_FILES))
	@clang-tidy --quiet $< -- $(COMPILE) -fno-caret-diagnostics
	@mkdir -p $(@D) && touch $@

$(BUILD)/tidy/%.passed: %.cpp .clang-tidy common/eclipse/opm/library.h
	@clang-tidy --quiet $< -- $(COMPILE_CXX) -fno-caret-diagnostics
	@mkdir -p $(@D) && touch $@
