## make install     install under PREFIX (/usr/local), within DESTDIR; `make uninstall` undoes it
## make dist        a tarball of the sources, in the build folder
## make deb         a Debian package, in the build folder

PREFIX ?= /usr/local
RELEASE := streamfront-$(VERSION)

# The shell gets the path from the environment, so it may hold any character.
export INSTALL_ROOT = $(DESTDIR)$(patsubst ~/%,$(HOME)/%,$(firstword $(PREFIX)))$(PREFIX_REST)
PREFIX_REST = $(subst <$(firstword $(PREFIX)),,<$(PREFIX))

# $(call each_installed,ACTION): calls ACTION with a mode, a folder under the prefix, and files.
define each_installed
$(call $1,755,bin,$(PROGRAMS))
$(call $1,644,share/streamfront/workflows,$(patsubst %,workflows/%.mk,simulate ensemble surveil \
	match optimise))
$(call $1,755,share/streamfront/workflows,workflows/against-flow)
$(call $1,644,share/streamfront/samples,$(call files_in,samples))
$(call $1,644,share/man/man1,$(wildcard man/*.1))
$(call $1,644,share/man/man5,$(wildcard man/*.5))
$(call $1,644,share/doc/streamfront/docs/figures,$(call files_in,docs/figures))
$(call $1,644,share/doc/streamfront/docs,$(call files_in,docs))
$(call $1,644,share/doc/streamfront,README.md CHANGELOG.md)
endef
files_in = $(filter-out $(patsubst %/.,%,$(wildcard $1/*/.)),$(wildcard $1/*))
put = $(if $3,@install -D -m $1 -t "$$INSTALL_ROOT/$2" $3)
take = @rm -f $(foreach file,$(notdir $3),"$$INSTALL_ROOT/$2/$(file)")

.PHONY: install uninstall dist deb

install: all
	$(call each_installed,put)
	@echo "Installed under $$INSTALL_ROOT"

uninstall:
	$(call each_installed,take)
	@for own in "$$INSTALL_ROOT/share/streamfront" "$$INSTALL_ROOT/share/doc/streamfront"; do \
		[ ! -d "$$own" ] || find "$$own" -type d -empty -delete; done

SOURCES := Makefile README.md CHANGELOG.md VERSION pytest.ini .ci .clang-format .clang-tidy .flake8 \
	.gitignore bench common docs make man samples scripts tests tools workflows

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/$(RELEASE).tar.gz --transform 's,^,$(RELEASE)/,S' --sort=name \
		--owner=0 --group=0 --mode=go=rX --exclude=__pycache__ $(wildcard $(SOURCES))

deb:
	@scripts/packages build deb
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s $(IN_PARALLEL) install PREFIX=/usr DESTDIR=$(BUILD)/deb/debian/streamfront
	@scripts/make-deb $(BUILD)/deb $(VERSION)
