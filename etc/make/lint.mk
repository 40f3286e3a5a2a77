# `make lint` runs every linter; `make lint FILES='a.c b.sh'` only on those.

FILES ?= $(shell find include src daemons tools tests etc man .ci -type f)
C_FILES = $(filter %.c %.h,$(FILES))
PAGES = $(filter man/%,$(FILES))
SCRIPTS = $(shell grep -l -I -E '^\#( shellcheck shell|!.*/(env )?(ba)?sh)' \
	$(filter-out %.c %.h man/%,$(FILES)) /dev/null)

lint: lint-sys lint-format lint-shell lint-manual lint-tidy

lint-sys:
	@etc/make/only-in-sys $(filter-out src/sys/% %/sys.h tests/%,$(C_FILES))

lint-format:
	$(if $(C_FILES),@clang-format --dry-run --Werror $(C_FILES))

lint-shell:
	$(if $(SCRIPTS),@shellcheck -x $(SCRIPTS))

lint-manual:
	$(if $(PAGES),@mandoc -T lint -W warning $(PAGES))

lint-tidy: $(addprefix tidy/,$(filter %.c,$(FILES)))
tidy/%:
	@out=$$(clang-tidy --quiet $* -- $(SOURCE_FLAGS) $(PATH_FLAGS) 2>&1) || \
	    { printf '%s\n' "$$out"; exit 1; }

format:
	@clang-format -i $(C_FILES)

.PHONY: lint lint-sys lint-format lint-shell lint-manual lint-tidy format
