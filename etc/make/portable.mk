# Other systems, as far as they can be tried on this one.

# With only src/sys's portable forms.  Such a program cannot find its own file,
# so the build is its own prefix.
PORTABLE = $(MAKE) B=$(B)/portable PREFIX='$(abspath $(B)/portable)' \
	CPPFLAGS='$(CPPFLAGS) -DHASP_PORTABLE'
PORTABLE_TESTS = $(wildcard tests/e2e/crash*.sh) tests/e2e/main-job.sh \
	$(B)/portable/tests/unit/sys

test-portable:
	+$(PORTABLE) test-programs
	BUILD=$(B)/portable tests/run $(PORTABLE_TESTS)

# Debian has no libraries that are built for musl, so nothing is linked.  Only
# their headers are lent, lest one of glibc's stand in for one that musl lacks.
MUSL = $(B)/musl
LENT = bsd cairo linux asm asm-generic bzlib.h confuse.h histedit.h jansson.h \
	jansson_config.h sha2.h zconf.h zlib.h
PRODUCT = $(wildcard src/* tools/* daemons/*)

$(MUSL)/include:
	@mkdir -p $@
	@for name in $(LENT); do \
	    for path in /usr/include/$$name /usr/include/*-linux-gnu*/$$name; do \
		[ ! -e $$path ] || ln -sfn $$path $@/$$name; \
	    done; \
	done

# Where glibc's calls take unsigned numbers, some of musl's take an int.
test-musl: $(MUSL)/include
	$(MAKE) B=$(MUSL) CC=musl-gcc WERROR=-Werror \
	    CFLAGS='-O0 -Wno-sign-conversion -Wno-overflow' \
	    CPPFLAGS='-isystem $(MUSL)/include' product-objects

product-objects: $(call objects,$(PRODUCT))

.PHONY: test-portable test-musl product-objects
