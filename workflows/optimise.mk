# Chokes the wells over time for the highest net present value.
#
#     make -f optimise.mk CASE=FIELD.DATA OUT=best RUNS=20 \
#         SET='prices.oil=126; prices.water=19; prices.injection=6'
#
# RUNS   the most simulations of one model, that of the case as it is among them
# FROM   the date or the time before which nothing changes; by default the end of the history
# SPANS  how many rates a well may have from then on
# SET, MEMBERS, VARY, RANKS, REFERENCE, RESTART and QUIET are as in ensemble.mk, which must lie
# beside this file. With MEMBERS it is their mean value that counts. `man sf-optimise` has the rest.

RUNS ?= 20
.DEFAULT_GOAL := optimise
SHELL := bash

# Paths and settings reach the shell through the environment, so that Make never expands them.
literal = $(if $(filter file,$(origin $1)),$($1),$(value $1))
override export WHEN := $(if $(filter environment,$(origin FROM)),,$(call literal,FROM))
$(foreach name,CASE MEMBERS OUT SET VARY RUNS SPANS,\
	$(eval override export $(name) := $$(call literal,$(name))))
override export OPTIMISE_MAKEFILES := $(MAKEFILE_LIST)
unexport FROM
MAKEOVERRIDES :=
switch = $(if $(filter-out 0 no,$($1)),$2)
override export OPTIMISE_RESTART := $(call switch,RESTART,1)
override export OPTIMISE_REFERENCE := $(call switch,REFERENCE,--reference)

# What is done to each model, as scripts. The arguments are its folder, its settings, -- and its case.
define evaluate
set -e
chokes=(); [ ! -e "$TRIAL/chokes.csv" ] || chokes=(--set "chokes.file=$TRIAL/chokes.csv")
sf-run -q -o "$1" -n "${RANKS:-1}" $OPTIMISE_REFERENCE "${@:2:$#-3}" "${chokes[@]}" -- "${!#}"
gradient=$TRIAL/gradient${MEMBERS:+-${1##*/}}.nc
[ -e "$gradient" ] || sf-gradient --of net_present_value -o "$gradient" "$1"
states=("$1"/state-*.nc); ((${#states[@]} < 3)) || rm "${states[@]:1:${#states[@]}-2}"
endef

define write_schedule
if LC_ALL=C grep -aiE -m 1 '^[[:space:]]*((RUNSPEC|INCLUDE)([[:space:]-]|$)|\[)' -- "${!#}" |
    grep -qv '^[[:space:]]*\['; then
    sf-import --schedule -o "$RESULTS/schedule.inc" "${@:2:$#-3}" \
        --set "chokes.file=$RESULTS/chokes.csv" -- "${!#}" 2>"$1/import.log" ||
        { cat "$1/import.log" >&2; exit 1; }
fi
endef

# The search. Its arguments are the command that calls ensemble.mk.
define search
set -eo pipefail; shopt -s nullglob
mkdir -p -- "$OUT"; export RESULTS=$(realpath -- "$OUT"); exec 8<"$RESULTS"; flock 8
ensemble=("$@") horizon=(${WHEN:+--from "$WHEN"} ${SPANS:+--spans "$SPANS"})
each() { TRIAL=$1 OUT=$1 EACH=$2 QUIET=1 "${ensemble[@]}" each; }
hold_to() {
    [ -e "$RESULTS/trial-02" ] || echo "$2" >"$trial/$1"
    [ "$2" = "$(<"$trial/$1")" ] ||
        { echo "optimise.mk: $OUT has a search with other $1; RESTART=1 deletes it" >&2; exit 1; }
}
take_stock() {
    sf-optimise --progress -o "$RESULTS/progress.csv" "${trials[@]}"
    tail -n 1 "$RESULTS/progress.csv" | awk -F , '{
        printf "run %d of %d: %s, the best %.6g\n", $1, ENVIRON["RUNS"],
            $2 == "" ? "failed" : sprintf("value %.6g", $2), $3 }' >&7
}

[ -z "$OPTIMISE_RESTART" ] || rm -rf "$RESULTS"/trial-[0-9]*
trial=$RESULTS/trial-01 trials=("$RESULTS/trial-01")
[ -e "$RESULTS/trial-02" ] || rm -rf "$trial"
mkdir -p "$trial"
hold_to options "$(IFS=$'\n'; printf '%s\n' "${horizon[@]}" "$SET" $MEMBERS)"
each "$trial" "$EVALUATE"
hold_to results "$(find "$trial" -name summary.csv -print0 | sort -z | xargs -0 cat | cksum)"
[ -e "$RESULTS/trial-02" ] || take_stock

for ((n = 2; ; n++)); do
    printf -v trial '%s/trial-%02d' "$RESULTS" $n
    if [ -e "$trial/ended" ]; then trials+=("$trial"); continue; fi
    ((n <= RUNS)) || break
    if [ ! -e "$trial/chokes.csv" ]; then
        sf-optimise "${horizon[@]}" -o "$RESULTS/.next" "${trials[@]}"
        mkdir -p "$trial"; mv "$RESULTS/.next" "$trial/chokes.csv"
    fi
    each "$trial" "$EVALUATE" 2>"$trial/log" ||
        { (($? < 128)); rm -f "$trial"/gradient*.nc; grep -v ': \*\*\* ' "$trial/log" | tail -n 1 >&7 || true; }
    touch "$trial/ended"; trials+=("$trial")
    take_stock
done

best=$(sf-optimise --best "${trials[@]}")
ln -sfn "${best##*/}" "$RESULTS/best"
sf-optimise --chokes "${horizon[@]}" -o "$RESULTS/chokes.csv" "${trials[@]}"
each "$best" "$WRITE_SCHEDULE"
cd "$RESULTS"
sf-plot progress.csv -y net_present_value --x-label Run --y-label 'Net present value' -o progress.png
if [ -n "$MEMBERS" ]; then
    sf-ensemble best/members/* -o percentiles.csv --plot percentiles.png
else
    sf-plot trial-01 best -l before -l after -q net_present_value -q oil_rate -q water_rate \
        -q water_injection_rate -o value.png
    sf-plot best --wells -q water_injection_rate -q liquid_rate -q water_cut -q pressure \
        -o rates.png
fi
endef
override export EVALUATE := $(value evaluate)
override export WRITE_SCHEDULE := $(value write_schedule)
override export SEARCH := $(value search)

.PHONY: optimise
optimise:
	@[ -n "$$CASE$$MEMBERS" ] && [ -n "$$OUT" ] && [[ $$RUNS =~ ^[1-9][0-9]*$$ ]] || \
		{ echo "usage: make -f optimise.mk CASE=FILE OUT=FOLDER [RUNS=NUMBER] [FROM=DATE]" >&2; exit 2; }
	@self=$$OPTIMISE_MAKEFILES; [ -f "$$self" ] || self=$${self##* }; \
	here=$$(cd -- "$$(dirname -- "$$self")" && pwd); top=$${here%/*}; \
	PATH=$$top/$${BUILD:-build}/bin:$${top%/share/streamfront}/bin:$$PATH; \
	exec bash -c "$$SEARCH" optimise $(MAKE) -r --no-print-directory -f "$$here/ensemble.mk" \
		7>$(if $(call switch,QUIET,1),/dev/null,&2)
