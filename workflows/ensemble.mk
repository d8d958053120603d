# Many runs, and the spread of their results.
#
#     make -f ensemble.mk -j8 CASE=flood.ini MEMBERS='rocks/*.inc' OUT=study [rank]
#     make -f ensemble.mk -j8 CASE=FIELD.DATA VARY=PERM.INC MEMBERS='rocks/*.inc' OUT=study [rank]
#     make -f ensemble.mk -j8 MEMBERS='decks/*/FIELD.DATA' OUT=study [rank]
#
# MEMBERS  a pattern or a path, or several on lines of their own: data files for CASE, or else decks
# VARY     the keys of CASE that take a member's file, or the file of a deck that it stands in for
# EACH     for the goal `each`: a script that bash runs on each member, or without any on CASE
# SET, RANKS, EVERY, REFERENCE, RESTART and the stages are as in simulate.mk.
# `man sf-ensemble` has the rest.

.DEFAULT_GOAL := simulate

# Paths and settings reach the shell through the environment, so that Make never expands them.
literal = $(if $(filter file,$(origin $1)),$($1),$(value $1))
$(foreach name,CASE MEMBERS OUT SET VARY EACH,$(eval override export $(name) := $$(call literal,$(name))))
override export FOLDER := $(if $(filter /%,$(firstword $(OUT))),,./)$(OUT)
override export ENSEMBLE_MAKEFILES := $(MAKEFILE_LIST)
MAKEOVERRIDES :=
switch = $(if $(filter-out 0 no,$($1)),$2)

# What is done to one member. "$@" is its case with the settings, and $here its folder.
run = sf-run -q -o "$$here" -n "$${RANKS:-1}" --every "$${EVERY:-1}" \
	$(call switch,REFERENCE,--reference) $(call switch,RESTART,--restart) "$$@"
rank = $$reader -o "$$here/start.nc" "$$@" && { $(unchanged) || { rm -f "$$here/forecast.csv"; \
	cksum <"$$here/start.nc" >"$$here/start.sum"; sf-pressure "$$here/start.nc" | sf-bdm | sf-trace \
	| sf-diagnose --forecast "$$here/forecast.csv"; }; } && rm "$$here/start.nc"
unchanged = $(call switch,RESTART,false &&) [ -f "$$here/forecast.csv" ] \
	&& cksum <"$$here/start.nc" | cmp -s - "$$here/start.sum"

each = bash -c "$$EACH" each "$$here" "$$@"

# What is made of all members. From Make 4.4 on, its function `file` ends a path at a space.
names = $(shell cat "$$FOLDER/members/.$1" 2>/dev/null)
gather = @cd "$$FOLDER" && rm -f $2 && sf-ensemble $$(sed 's,^,members/,' members/.$1)
all-simulate: $(addprefix run-,$(call names,simulate))
	$(call gather,simulate,percentiles.csv percentiles.png) \
		--members members.csv -o percentiles.csv --plot percentiles.png
all-rank: $(addprefix rank-,$(call names,rank))
	$(call gather,rank,ranking.csv) --forecasts -o ranking.csv

all-each: $(addprefix each-,$(call names,each))
	@status=0; while read -r name; do log=$$FOLDER/members/$$name/each.err; [ ! -e "$$log" ] || \
		{ echo "member $$name: $$(tail -n 1 "$$log")" >&2; status=1; }; \
		done <"$$FOLDER/members/.each"; exit $$status

# As for sf-run, a deck has RUNSPEC or INCLUDE before any [section].
is_deck = LC_ALL=C grep -aiE -m 1 '^[[:space:]]*((RUNSPEC|INCLUDE)([[:space:]-]|$$)|\[)' -- \
	"$${CASE:-$$file}" 2>/dev/null | grep -qv '^[[:space:]]*\['

# A member's messages go to JOB.err, which becomes JOB.log if it succeeds. The others go on if not.
run-%:  ; $(call attempt,run)
rank-%: ; $(call attempt,rank)
each-%: ; $(call attempt,each)
settings = set -f --; IFS=';'; for setting in $$SET; do set -- "$$@" --set "$${setting\# }"; done; \
	unset IFS
attempt = @here=$$FOLDER/members/$*; exec 9<"$$here/source"; flock 9; file=$$(cat <&9); $(settings); \
	case $$file in /*) ;; *) file=$$PWD/$$file;; esac; \
	reader=sf-mesh; $(is_deck) && reader=sf-import; case $${CASE:+$$reader} in \
	sf-import) set -- "$$@" --set "include.$${VARY:-$${file\#\#*/}}=$$file";; \
	sf-mesh) rock=permeability; ! grep -qai '^[[:space:]]*conductivity' -- "$$CASE" || rock=conductivity; \
		for key in $${VARY:-rock.$${rock}_file}; do set -- "$$@" --set "$$key=$$file"; done;; \
	esac; \
	set -- "$$@" -- "$${CASE:-$$file}"; rm -f "$$here/$1.log"; \
	if { $($1); } >"$$here/$1.err" 2>&1; then mv "$$here/$1.err" "$$here/$1.log"; end=done; \
	else end=failed; fi; $(if $(call switch,QUIET,1),,echo "$1 $*: $$end" >&2)

# Make sees only the names of the members' folders: the end of the path, made plain, and a checksum.
.PHONY: simulate rank each all-simulate all-rank all-each
ifeq ($(MEMBERS),)
each: ; @here=$$FOLDER; $(settings); set -- "$$@" -- "$$CASE"; exec $(each)
endif
simulate rank $(if $(MEMBERS),each):
	@[ -n "$$MEMBERS" ] && [ -n "$$OUT" ] || \
		{ echo "usage: make -f ensemble.mk [CASE=FILE] MEMBERS='PATTERN' OUT=FOLDER [rank]" >&2; exit 2; }
	@set -e; mkdir -p "$$FOLDER/members"; IFS=$$(printf '\n\r'); for file in $$MEMBERS; do \
		name=$$(printf %s "$$file" | tail -c 40 | LC_ALL=C tr -c 'A-Za-z0-9-' _); \
		name=$$name-$$(printf %s "$$file" | cksum | cut -d ' ' -f 1); here=$$FOLDER/members/$$name; \
		mkdir -p "$$here"; [ -s "$$here/source" ] || printf '%s\n' "$$file" >"$$here/source"; \
		printf '%s\n' "$$name"; done >"$$FOLDER/members/.$@"; \
	sort -u -o "$$FOLDER/members/.$@" "$$FOLDER/members/.$@"
	@self=$$ENSEMBLE_MAKEFILES; [ -f "$$self" ] || self=$${self##* }; \
	top=$$(cd -- "$$(dirname -- "$$self")/.." && pwd); \
	PATH=$$top/$${BUILD:-build}/bin:$${top%/share/streamfront}/bin:$$PATH; \
	exec $(MAKE) -r --no-print-directory -f "$$self" all-$@
