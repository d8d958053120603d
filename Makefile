# Builds the library under common/ and one program for each file in tools/.
# The fragments under make/ add the other targets; `make help` lists them.

VERSION := $(shell cat VERSION)
BUILD ?= build
CFLAGS ?= -O3 -g
# The C++ only copies what a library has read, so its time to compile matters more than its speed.
CXXFLAGS ?= -O0

MPI ?= ompi-c
PACKAGES := $(MPI) netcdf-mpi PETSc cairo icu-uc libarchive liblzma zlib
ask = $(shell pkg-config $1 $(PACKAGES) 2>/dev/null)
NETCDF_HEADERS := /usr/lib/$(shell $(CC) -print-multiarch 2>/dev/null)/netcdf/mpi/include
HYPRE_HEADERS ?= -I/usr/include/hypre -I/usr/include/superlu -I/usr/include/superlu-dist
HEADERS := $(patsubst -I%,-isystem %,-I$(NETCDF_HEADERS) $(HYPRE_HEADERS) $(call ask,--cflags-only-I))
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion \
	-Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
COMPILE := -std=c11 -D_XOPEN_SOURCE=700 -DSTREAMFRONT_VERSION='"$(VERSION)"' -Icommon $(HEADERS) \
	-fno-math-errno -fno-trapping-math $(WARNINGS)
# Each program keeps only the libraries that it calls: loading the others would slow its start.
LIBRARIES := -Wl,--as-needed $(call ask,--libs) -lHYPRE -lm

COMPILE_CXX := -std=c++17 -Icommon -Wall -Wextra -Wpedantic -Wshadow
OPM_LIBRARIES ?= -lopmcommon -lfmt -lstdc++
# Only sf-import needs OPM's library. It is left out if that is missing, or with DECKS=no.
DECKS ?= $(if $(shell $(CXX) $(CPPFLAGS) -E -x c++ -include opm/common/ErrorMacros.hpp -MM \
	/dev/null 2>/dev/null),yes,no)

OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard common/*/*.c common/*/*/*.c))
CXX_FILES := $(wildcard common/eclipse/opm/*.cpp)
LEFT_OUT := $(if $(filter no,$(DECKS)),tools/sf-import.c)
PROGRAMS := $(patsubst tools/%.c,$(BUILD)/bin/%,$(filter-out $(LEFT_OUT),$(wildcard tools/*.c)))
# The build folder is laid out as an installation is, so that sf-run finds its workflow in both.
WORKFLOW := $(BUILD)/share/streamfront/workflows/simulate.mk
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/test_*.c))
BENCH_PROGRAMS := $(patsubst bench/%.c,$(BUILD)/bench/%,$(wildcard bench/*.c))
LIBRARY := $(BUILD)/libstreamfront.a

.PHONY: all libraries clean help
.PRECIOUS: $(BUILD)/%.o
.DELETE_ON_ERROR:

all: $(PROGRAMS) $(WORKFLOW)
	$(if $(LEFT_OUT),@echo 'sf-import is left out; it needs g++ and libopm-common-dev' >&2)

libraries:
	@pkg-config --exists $(PACKAGES) 2>/dev/null && command -v $(firstword $(CC)) >/dev/null || \
		{ scripts/packages --missing build; pkg-config --print-errors --exists $(PACKAGES); exit 1; }

$(BUILD)/%.o: %.c | libraries
	@mkdir -p $(@D)
	$(CC) $(COMPILE) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/%.o: %.cpp
	@mkdir -p $(@D)
	$(CXX) $(COMPILE_CXX) $(CPPFLAGS) $(CXXFLAGS) -MMD -MP -c $< -o $@

$(LIBRARY): $(OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/tools/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.o,$^) $(LIBRARY) $(LIBRARIES) -o $@

$(BUILD)/bin/sf-import: $(CXX_FILES:%.cpp=$(BUILD)/%.o)
$(BUILD)/bin/sf-import: LIBRARIES += $(OPM_LIBRARIES)

$(BUILD)/share/streamfront/%: %
	install -D -m 644 $< $@

$(BENCH_PROGRAMS): %: %.o $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) -o $@

$(BUILD)/tests/test_%: $(BUILD)/tests/unit/test_%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) -lcmocka -o $@

clean:
	rm -rf $(BUILD)

help:
	@sed -n 's/^## //p' $(sort $(wildcard make/*.mk))

include $(wildcard make/*.mk)
-include $(wildcard $(BUILD)/*/*.d $(BUILD)/common/*/*.d $(BUILD)/common/*/*/*.d \
	$(BUILD)/tests/*/*.d)
