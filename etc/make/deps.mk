# The Debian packages that the project needs, and `make run`.

BUILD_PACKAGES = gcc libc6-dev pkgconf libbsd-dev libconfuse-dev \
	libjansson-dev libmd-dev zlib1g-dev libbz2-dev libedit-dev \
	libcairo2-dev fonts-dejavu-core
TEST_PACKAGES = libcmocka-dev hercules jq poppler-utils procps simh socat \
	strace time tmux
CHECK_PACKAGES = clang clang-format clang-tidy libclang-rt-dev mandoc \
	musl-tools shellcheck git lintian zsh
DEB_PACKAGES = build-essential debhelper dpkg-dev

JOB = etc/examples/hello.jcl

deps:
	@etc/make/deps $(BUILD_PACKAGES) $(TEST_PACKAGES)

deps-all:
	@etc/make/deps $(BUILD_PACKAGES) $(TEST_PACKAGES) $(CHECK_PACKAGES) \
	    $(DEB_PACKAGES)

# A second make sees the libraries that have just been installed.
run:
	@etc/make/deps $(BUILD_PACKAGES)
	@echo 'Building in $(B)/ ...'
	@$(MAKE) -s $(if $(findstring -j,$(MAKEFLAGS)),,-j$$(getconf _NPROCESSORS_ONLN)) all
	@etc/make/try $(B)/bin '$(JOB)'

.PHONY: deps deps-all run
