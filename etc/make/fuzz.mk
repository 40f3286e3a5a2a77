# Each tests/fuzz/NAME.c is a libFuzzer target, with its seeds in
# tests/fuzz/seeds/NAME/.  `make fuzz` runs each for FUZZ_SECONDS and
# `make fuzz-smoke` for a moment; FUZZERS='a b' chooses among them.  The corpus
# grows in $(B)/fuzz/corpus/, and an input that fails is left in $(B)/fuzz/.

FUZZERS ?= $(basename $(notdir $(wildcard tests/fuzz/*.c)))
FUZZ_SECONDS ?= 300
FUZZ_CC ?= clang
FUZZING = $(MAKE) B=$(B)/fuzz CC='$(FUZZ_CC)' CFLAGS='-O1 -g' \
	SANITIZE='-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'

fuzz-smoke: FUZZ_SECONDS = 5
fuzz fuzz-smoke:
	+$(FUZZING) FUZZ_SECONDS=$(FUZZ_SECONDS) $(FUZZERS:%=run-fuzzer/%)

$(B)/fuzzers/%: $(B)/obj/tests/fuzz/%.o $(B)/lib/libtest.a $(ARCHIVES)
	@mkdir -p $(@D)
	$(LINK) -fsanitize=fuzzer $(call pkg,--libs cmocka)

# A daemon's fuzzer is the whole program but for its main loop.
$(B)/fuzzers/hasphost: $(filter-out %/main.o,$(call objects,daemons/hasphost))

run-fuzzer/%: $(B)/fuzzers/%
	@mkdir -p $(B)/corpus/$*
	@$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 \
	    -artifact_prefix=$(B)/$*- $(B)/corpus/$* \
	    $(wildcard tests/fuzz/seeds/$*) >$(B)/$*.log 2>&1 || \
	    { tail -n 60 $(B)/$*.log; exit 1; }
	@echo "ok    $*: $$(grep '^Done' $(B)/$*.log)"

.PHONY: fuzz fuzz-smoke
