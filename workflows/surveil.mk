# Which injector feeds which producer, at every report of another simulator's run.
#
#     make -f surveil.mk -j8 CASE=FIELD.DATA RESULTS=flow/FIELD OUT=study
#
# MAPS   how many reports get maps, evenly spread up to the last; or all
# SLICE  what they show, such as z=3
# KEEP   1 keeps each report's diagnosis as OUT/state-NNNN.nc, for sf-export and sf-plot
# BATCH  the reports of one job, which reads the deck once and holds their fluxes on the disk
# SET    keys of [method], divided by semicolons
# `man sf-import` has the rest.

MAPS ?= 4
BATCH ?= 12
.DEFAULT_GOAL := surveil
SHELL := bash
.SHELLFLAGS := -eo pipefail -c

# Paths and settings reach the shell through the environment, so that Make never expands them.
literal = $(if $(filter file,$(origin $1)),$($1),$(value $1))
$(foreach name,CASE RESULTS OUT SET MAPS SLICE KEEP BATCH,\
	$(eval override export $(name) := $$(call literal,$(name))))
override export FOLDER := $(if $(filter /%,$(firstword $(OUT))),,./)$(OUT)
override export WORK := $(FOLDER)/.surveil
override export SURVEIL_MAKEFILES := $(MAKEFILE_LIST)
MAKEOVERRIDES :=

# A job is a file of lines "NUMBER MAPPED DATE", which is removed once they are done. All is done
# again when the deck, the results or a setting have changed.
deal = NR > 1 { report[++count] = $$1; date[count] = $$2 } \
	END { maps = ENVIRON["MAPS"] == "all" ? count : ENVIRON["MAPS"]; \
	jobs = int((count - 1) / ENVIRON["BATCH"]) + 1; \
	for (i = 1; i <= count; i++) { file = ENVIRON["WORK"] "/job-" int((i - 1) * jobs / count); \
	mapped = int(i * maps / count) > int((i - 1) * maps / count); \
	printf "%04d %d %s\n", report[i], mapped, date[i] >>file; close(file) } }

.PHONY: surveil gather
surveil:
	@[ -n "$$CASE" ] && [ -n "$$RESULTS" ] && [ -n "$$OUT" ] && [[ $$MAPS =~ ^([0-9]+|all)$$ ]] && \
		[[ $$BATCH =~ ^[1-9][0-9]*$$ ]] || { echo "usage: make -f surveil.mk CASE=DECK" \
		"RESULTS=STEM OUT=FOLDER [MAPS=NUMBER|all] [BATCH=NUMBER]" >&2; exit 2; }
	@self=$$SURVEIL_MAKEFILES; [ -f "$$self" ] || self=$${self##* }; \
	top=$$(cd -- "$$(dirname -- "$$self")/.." && pwd); \
	PATH=$$top/$${BUILD:-build}/bin:$${top%/share/streamfront}/bin:$$PATH; \
	reports=$$(sf-import --results "$$RESULTS" --list -- "$$CASE"); \
	mkdir -p "$$FOLDER"; exec 9<"$$FOLDER"; flock 9; shopt -s nullglob; \
	inputs=$$(stat -L -c '%n %s %y' -- "$$CASE" {"$$RESULTS","$${RESULTS%.*}"}.[EIUX]*; \
		printf '%s\n' "$$RESULTS" "$$SET" "$$MAPS" "$$SLICE" "$$KEEP"; sf-import --version); \
	if [ "$$inputs" != "$$(cat "$$WORK/inputs" 2>/dev/null)" ]; then \
		if [ ! -d "$$WORK" ] && [ -n "$$(ls -A "$$FOLDER")" ]; then \
			echo "surveil.mk: $$OUT has other files; name a new or an empty folder" >&2; exit 1; fi; \
		rm -rf "$$WORK"/* "$$FOLDER"/{pairs,efficiency,summary}.csv "$$FOLDER"/balance.txt \
			"$$FOLDER"/{pairs,efficiency}.png "$$FOLDER"/{swept,flight}-[0-9]*.png \
			"$$FOLDER"/state-[0-9]*.nc; \
		mkdir -p "$$WORK"; awk -F , '$(deal)' <<<"$$reports"; \
		printf '%s\n' "$$inputs" >"$$WORK/inputs"; fi; \
	$(MAKE) -r --no-print-directory -f "$$self" gather \
		JOBS="$$(cd "$$WORK" && echo job-*)"

job-%:
	@here=$$WORK/fluxes-$*; mkdir -p "$$here"; set -f --; \
	IFS=';'; for setting in $$SET; do set -- "$$@" --set "$${setting\# }"; done; unset IFS; \
	while read -r _ _ date; do set -- "$$@" --at "$$date"; done <"$$WORK/$@"; \
	sf-import --results "$$RESULTS" -o "$$here" "$$@" -- "$$CASE" 2>"$$here/log" || \
		{ cat "$$here/log" >&2; exit 1; }; \
	while read -r n mapped date; do $(diagnose); $(draw); $(tabulate); done <"$$WORK/$@"; \
	mv "$$here/log" "$$WORK/$$(head -n 1 "$$WORK/$@" | cut -d ' ' -f 1).log"; \
	rm -r "$$here" "$$WORK/$@"

# What is done to report $n.
diagnose = state=$$here/state-$$n.nc; set --; \
	[ "$$mapped$${KEEP:-0}" = 00 ] || set -- -o "$$state"; \
	sf-trace "$$state" -o "$$here/lines.nc"; sf-diagnose "$$here/lines.nc" "$$@" \
	--pairs "$$here/pairs" --efficiency "$$here/efficiency" --summary "$$here/summary"
draw = if [ "$$mapped" = 1 ]; then set -- "$$state" $${SLICE:+--slice "$$SLICE"}; \
	sf-plot "$$@" --field swept_by --pairs -o "$$FOLDER/swept-$$n.png"; \
	sf-plot "$$@" --field time_of_flight_forward -o "$$FOLDER/flight-$$n.png"; fi; \
	if [ "$${KEEP:-0}" = 0 ]; then rm "$$state"; else mv "$$state" "$$FOLDER"; fi
tabulate = time=$$(sed -n '2s/,.*//p' "$$here/summary"); sed -i 's/^[^,]*,//' "$$here/summary"; \
	for table in pairs efficiency summary; do \
	sed "1s/^/time_s,date,/; 1!s/^/$$time,$$date,/" "$$here/$$table" >"$$WORK/$$n.$$table"; done

# $(call largest,COLUMN,UNIT,ABSENT): that column over the days, for the ten names with the most flow.
# Names stand between a row's first and last quotes, and the rate comes next.
largest = 'FNR > 1 && !/"storage"/ { match($$0, /".*"/); name = substr($$0, RSTART, RLENGTH); \
	split(substr($$0, RSTART + RLENGTH + 1), value, ","); sub(/","/, " to ", name); \
	if (NR == FNR) { flow[name] += value[1]; next } \
	if (!(name in rank)) for (other in flow) rank[name] += flow[other] > flow[name]; \
	if (!count || day[count] != $$1 / 86400) day[++count] = $$1 / 86400; \
	if (rank[name] < 10) { if (!seen[name]++) shown[++names] = name; at[name, count] = value[$1] * $2 } } \
	END { for (i = 1; i <= count; i++) for (n = 1; n <= names; n++) \
	print day[i] "," shown[n] "," ((shown[n], i) in at ? at[shown[n], i] : "$3") }'
history = { echo "Days,name,value"; awk -F , $(call largest,$2,$3,$5) $1.csv $1.csv; } >.surveil/curves; \
	[ "$$(wc -l <.surveil/curves)" = 1 ] || \
	sf-plot .surveil/curves -y value --group name --y-label '$4' -o $1.png

gather: $(JOBS)
	@cd "$$FOLDER"; for table in pairs efficiency summary; do \
		awk 'NR == 1 || FNR > 1' .surveil/*.$$table >.surveil/table; mv .surveil/table $$table.csv; done; \
	cat .surveil/*.log | awk '!seen[$$0]++' >balance.txt; grep warning: balance.txt >&2 || true; \
	$(call history,pairs,1,86400,Flow in the rock (m³/day),0); \
	$(call history,efficiency,7,1,Oil driven out per volume injected)
