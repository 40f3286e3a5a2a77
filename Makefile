# hasp: `make` builds into build/, `make run` tries it, `make test` tests it.
# The other targets are in etc/make/.  It is for GNU make, gmake on the BSDs.

VERSION = 1.1
PREFIX ?= /usr/local
# Not every shell expands the tilde of PREFIX=~/.local.
override PREFIX := $(if $(filter /%,$(firstword $(PREFIX))),$(PREFIX:/=),$(abspath \
	$(patsubst ~%,$(HOME)%,$(PREFIX))))
SYSCONFDIR ?= $(if $(filter /usr /usr/local,$(PREFIX)),/etc,$(PREFIX)/etc)
B ?= build

CFLAGS ?= -O2 -g
WARNINGS = -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wformat=2 \
	-Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition \
	-Wwrite-strings -Wcast-qual -Wundef -Wvla -Wno-format-truncation \
	$(if $(findstring clang,$(CC)),-Wno-unknown-warning-option)

# What each system has in its C library, or without a pkg-config file.
SYSTEM := $(shell uname -s)
ifeq ($(SYSTEM),Linux)
SYSTEM_PACKAGES = libbsd-overlay libmd
SYSTEM_LIBS = -Wl,--as-needed
else ifeq ($(SYSTEM),Darwin)
SYSTEM_PACKAGES = libbsd-overlay libmd
SYSTEM_FLAGS = -include xlocale.h
SYSTEM_LIBS = -Wl,-dead_strip_dylibs -liconv
else ifeq ($(SYSTEM),OpenBSD)
SYSTEM_FLAGS = -I/usr/local/include
SYSTEM_LIBS = -L/usr/local/lib -liconv
else ifeq ($(SYSTEM),FreeBSD)
SYSTEM_FLAGS = -isystem src/sys/bsd
SYSTEM_LIBS = -lmd
else ifeq ($(SYSTEM),NetBSD)
SYSTEM_FLAGS = -isystem src/sys/bsd -D_OPENBSD_SOURCE
endif

pkg = $(shell pkg-config $(1) 2>/dev/null)
LIBRARIES = $(SYSTEM_PACKAGES) libconfuse jansson
SOURCE_FLAGS := -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Iinclude \
	-DHASP_VERSION='"$(VERSION)"' $(SYSTEM_FLAGS) \
	$(patsubst -I%,-isystem %,$(call pkg,--cflags $(LIBRARIES) cairo))
PATH_FLAGS = -DHASP_PREFIX='"$(PREFIX)"' -DHASP_SYSCONFDIR='"$(SYSCONFDIR)"'
LDLIBS := $(SYSTEM_LIBS) $(call pkg,--libs $(LIBRARIES)) -lz -lbz2 -lm
LINK = $(CC) $(CFLAGS) $(SANITIZE) $(LDFLAGS) -o $@ $(filter %.o,$^) \
	$(filter %.a,$^) $(LDLIBS)

objects = $(patsubst %.c,$(B)/obj/%.o,$(wildcard $(1:=/*.c) $(1:=/*/*.c)))

# The core library does no I/O and is installed; the rest is the suite's own.
CORE = src/bsc src/link src/multileave src/terminal
ARCHIVES = $(B)/lib/libsuite.a $(B)/lib/libhasp.a

# Each folder in tools/ and daemons/ is a program.  build/ is laid out like an
# install, so that the programs find each other in both.
SOURCES := $(sort $(patsubst %/,%,$(dir $(wildcard tools/*/*.c daemons/*/*.c))))
TYPED = $(filter-out tools/haspqer,$(filter tools/% daemons/hasphost,$(SOURCES)))
program = $(B)/$(if $(filter $(1),$(TYPED)),bin,libexec/hasp)/$(notdir $(1))
PROGRAMS = $(foreach s,$(SOURCES),$(call program,$(s)))

all: $(PROGRAMS) $(B)/bin/gath $(ARCHIVES)

define program_rule
$(call program,$(1)): $(call objects,$(1)) $(ARCHIVES)
	@mkdir -p $$(@D)
	$$(LINK)
endef
$(foreach s,$(SOURCES),$(eval $(call program_rule,$(s))))

$(B)/bin/haspconv: LDLIBS += $(call pkg,--libs cairo)
$(B)/bin/rjestat: LDLIBS += $(or $(call pkg,--libs libedit),-ledit -lcurses)

$(B)/bin/gath:
	@mkdir -p $(@D)
	ln -sf send $@

$(B)/lib/libhasp.a: $(call objects,$(CORE))
$(B)/lib/libsuite.a: $(call objects,$(filter-out $(CORE),$(wildcard src/*)))
$(ARCHIVES):
	@mkdir -p $(@D)
	@rm -f $@
	$(AR) qcs $@ $^

$(B)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(SOURCE_FLAGS) $(CPPFLAGS) $(WARNINGS) $(WERROR) $(CFLAGS) \
	    $(SANITIZE) -MMD -MP -c -o $@ $<

# One object knows the install's paths, and is rebuilt when they change.
$(B)/obj/src/base/paths.o: SOURCE_FLAGS += $(PATH_FLAGS)
$(B)/obj/src/base/paths.o: $(B)/prefix
$(B)/prefix: FORCE
	@mkdir -p $(@D)
	@echo '$(PREFIX) $(SYSCONFDIR)' | cmp -s - $@ || \
	    echo '$(PREFIX) $(SYSCONFDIR)' >$@

clean:
	rm -rf $(B)

include $(wildcard etc/make/*.mk)
-include $(wildcard $(B)/obj/*/*/*.d $(B)/obj/*/*/*/*.d)

.PHONY: all clean FORCE
.SECONDARY:
