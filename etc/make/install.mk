# `make install` needs no root and serves one user; `make install-system`
# serves all.  Neither they nor `make uninstall` replace or remove a
# configuration, a spool or an account.

ACCOUNT = hasp
SPOOLDIR = $(if $(filter /usr /usr/local,$(PREFIX)),,$(PREFIX))/var/spool/hasp
LIB = lib
DEST = $(DESTDIR)$(PREFIX)

# Each entry is a source and its place under the prefix, joined by a colon.
under = $(foreach f,$(2),$(f):$(1)/$(notdir $(f)))
EXECUTABLES = $(foreach p,$(PROGRAMS),$(p):$(p:$(B)/%=%))
CORE_HEADERS = $(sort $(shell sed -n 's|^.include <\(hasp/.*\)>|include/\1|p' \
	/dev/null $(wildcard $(CORE:=/*.[ch]))))
COMMANDS = gath $(notdir $(TYPED))
DATA = $(B)/lib/libhasp.a:$(LIB)/libhasp.a \
	$(call under,include/hasp,$(CORE_HEADERS)) \
	$(call under,$(LIB)/pkgconfig,$(B)/etc/library/hasp.pc) \
	$(call under,lib/systemd/system,$(B)/etc/service/system/hasp.service) \
	$(call under,share/systemd/user,$(B)/etc/service/user/hasp.service) \
	$(foreach s,1 3 5 7 8,$(call under,share/man/man$(s),$(wildcard man/*.$(s)))) \
	README.md:share/doc/hasp/README.md \
	etc/greenbar.png:share/doc/hasp/etc/greenbar.png \
	$(call under,share/doc/hasp/examples,$(wildcard etc/examples/* etc/*.conf) \
	    etc/library/signon.c $(B)/etc/service/hasp.rc $(B)/etc/cron/hasp.cron) \
	$(COMMANDS:%=etc/completion/hasp.bash:share/bash-completion/completions/%) \
	etc/completion/_hasp:share/zsh/site-functions/_hasp
OWN_FOLDERS = libexec/hasp include/hasp share/doc/hasp/etc \
	share/doc/hasp/examples share/doc/hasp

part = $(word $(1),$(subst :, ,$(2)))
define install_entry
@umask 022 && mkdir -p '$(DEST)/$(dir $(call part,2,$(2)))'
@install -m $(1) $(call part,1,$(2)) '$(DEST)/$(call part,2,$(2))'

endef

$(B)/etc/%: etc/%.in FORCE
	@mkdir -p $(@D)
	@sed -e 's|@PREFIX@|$(PREFIX)|g' -e 's|@SYSCONFDIR@|$(SYSCONFDIR)|g' \
	    -e 's|@SPOOLDIR@|$(SPOOLDIR)|g' -e 's|@ACCOUNT@|$(ACCOUNT)|g' \
	    -e 's|@VERSION@|$(VERSION)|g' -e 's|@LIB@|$(LIB)|g' $< >$@

install: all $(foreach e,$(DATA),$(call part,1,$(e)))
	$(foreach e,$(EXECUTABLES),$(call install_entry,755,$(e)))
	$(foreach e,$(DATA),$(call install_entry,644,$(e)))
	@ln -sf send '$(DEST)/bin/gath'
	@echo 'Installed in $(DEST).'

install-system: install $(B)/etc/service/hasp.conf
	@etc/make/system '$(ACCOUNT)' '$(DEST)/libexec/hasp/haspqer' \
	    '$(DESTDIR)$(SPOOLDIR)' '$(DESTDIR)$(SYSCONFDIR)/hasp/hasp.conf' \
	    $(B)/etc/service/hasp.conf

uninstall:
	@rm -f '$(DEST)/bin/gath' \
	    $(foreach e,$(EXECUTABLES) $(DATA),'$(DEST)/$(call part,2,$(e))')
	@rmdir $(OWN_FOLDERS:%='$(DEST)/%') 2>/dev/null || true
	@echo 'Removed from $(DEST); any configuration and spool are left.'

.PHONY: install install-system uninstall
