# Builds the library under common/ and one program for each file in tools/.

VERSION := $(shell cat VERSION)
BUILD ?= build
CFLAGS ?= -O3 -g

PACKAGES := ompi-c netcdf-mpi PETSc cairo libarchive inih
NETCDF_HEADERS := /usr/lib/$(shell $(CC) -print-multiarch)/netcdf/mpi/include
HEADERS := $(patsubst -I%,-isystem %,-I$(NETCDF_HEADERS) $(shell pkg-config --cflags-only-I $(PACKAGES)))
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion \
	-Wstrict-prototypes -Wmissing-prototypes -Wformat=2 -Wvla
COMPILE := -std=c11 -D_XOPEN_SOURCE=700 -DSTREAMFRONT_VERSION='"$(VERSION)"' -Icommon $(HEADERS) \
	-fno-math-errno -fno-trapping-math $(WARNINGS)
# Each program keeps only the libraries that it calls: loading the others would slow its start.
LIBRARIES := -Wl,--as-needed $(shell pkg-config --libs $(PACKAGES)) -lm

OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard common/*/*.c))
PROGRAMS := $(patsubst tools/%.c,$(BUILD)/bin/%,$(wildcard tools/*.c))
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/test_*.c))
LIBRARY := $(BUILD)/libstreamfront.a

.PHONY: all clean
.SECONDARY:
.DELETE_ON_ERROR:

all: $(PROGRAMS)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(COMPILE) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(LIBRARY): $(OBJECTS)
	rm -f $@ && $(AR) rcs $@ $^

$(BUILD)/bin/%: $(BUILD)/tools/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) -o $@

$(BUILD)/tests/test_%: $(BUILD)/tests/unit/test_%.o $(LIBRARY)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) -lcmocka -o $@

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/common/*/*.d $(BUILD)/tools/*.d $(BUILD)/tests/unit/*.d)
