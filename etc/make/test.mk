# Tests.  Each tests/unit/NAME.c is a cmocka program, each tests/tools/NAME.c
# a helper for the tests/e2e/NAME.sh scripts; tests/support/ serves both.

programs_in = $(patsubst tests/%.c,$(B)/tests/%,$(wildcard tests/$(1)/*.c))
UNITS = $(call programs_in,unit)
TEST_TOOLS = $(call programs_in,tools)
CRASH_TESTS = $(wildcard tests/e2e/*crash*.sh) tests/e2e/upgrade.sh
SANITIZED = $(MAKE) B=$(B)/asan CFLAGS='-O1 -g' \
	SANITIZE='-fsanitize=address,undefined -fno-sanitize-recover=all'

$(B)/lib/libtest.a: $(call objects,tests/support)
	@mkdir -p $(@D)
	@rm -f $@
	$(AR) qcs $@ $^

$(UNITS) $(TEST_TOOLS): $(B)/tests/%: $(B)/obj/tests/%.o $(B)/lib/libtest.a $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) $(call pkg,--libs cmocka)

units: $(UNITS)
test-programs: all $(UNITS) $(TEST_TOOLS)

# The longest start first, so that none is left to run alone at the end.
LONGEST = $(CRASH_TESTS) $(patsubst %,tests/e2e/%.sh,damage storing hercules \
	other-hosts hasphost send-options)
SCRIPTS_IN_ORDER = $(LONGEST) $(filter-out $(LONGEST),$(wildcard tests/e2e/*.sh))

# A second make sees the libraries that `deps` has just installed.
test: deps
	$(MAKE) test-programs
	+$(SANITIZED) units
	BUILD=$(B) tests/run $(SCRIPTS_IN_ORDER) \
	    $(UNITS:$(B)/%=$(B)/asan/%) $(UNITS)

soak: test-programs
	SEEDS=1000000 $(B)/tests/unit/simulation
	SEEDS=1000000 $(B)/tests/unit/ledger-world
	$(MAKE) mutants
	BUILD=$(B) CRASH_STRIDE=1 TEST_TIMEOUT=7200 tests/run $(CRASH_TESTS)
	BUILD=$(B) tests/soak/jobs.sh

mutants: test-programs
	BUILD=$(B) COMPILE="$(CC) $(CFLAGS) $(filter-out -DHASP_VERSION%,$(SOURCE_FLAGS))" \
	    LIBRARIES='$(LDLIBS) $(call pkg,--libs cmocka)' tests/soak/mutants.sh

.PHONY: mutants units test-programs test soak
