# Changes the permeability until the wells do what has been observed.
#
#     make -f match.mk CASE=FIELD.DATA OUT=match RUNS=12
#     make -f match.mk CASE=field.ini OBSERVED=table.csv OUT=match
#     make -f match.mk -j8 CASE=FIELD.DATA VARY=PERM.INC MEMBERS='rocks/*.inc' OUT=match
#
# RUNS           the most simulations of one model, that of the case as it is among them
# LENGTHS        the correlation lengths of the change in metres: 'X', 'X Z' or 'X Y Z'
# SPREAD, BOUND  the factors by which the permeability is likely to be off, and may change at most
# SLICE          what the map of the change shows, such as z=3
# SET, MEMBERS, VARY, RANKS, REFERENCE, RESTART and QUIET are as in ensemble.mk, which must lie
# beside this file. `man sf-match` has the rest.

RUNS ?= 12
.DEFAULT_GOAL := match

# Paths and settings reach the shell through the environment, so that Make never expands them.
literal = $(if $(filter file,$(origin $1)),$($1),$(value $1))
$(foreach name,CASE MEMBERS OUT SET VARY OBSERVED RUNS LENGTHS SPREAD BOUND SLICE,\
	$(eval override export $(name) := $$(call literal,$(name))))
override export MATCH_MAKEFILES := $(MAKEFILE_LIST)
MAKEOVERRIDES :=
switch = $(if $(filter-out 0 no,$($1)),$2)
override export MATCH_RESTART := $(call switch,RESTART,1)
override export MATCH_REFERENCE := $(call switch,REFERENCE,--reference)

# The match of one model, as a script. Its arguments are its folder, its settings, -- and its case.
define match_one
set -eo pipefail; shopt -s nullglob
folder=$1 case=${!#} settings=("${@:2:$#-3}" ${OBSERVED:+--set "observed.file=$OBSERVED"})
read -r x y z <<<"$LENGTHS"; [ -n "$z" ] || z=$y y=$x
prior=(${x:+--length-x "$x" --length-y "$y"} ${z:+--length-z "$z"}
    ${SPREAD:+--spread "$SPREAD"} ${BOUND:+--bound "$BOUND"})
simulate() { sf-run -q -o "$trial" -n "${RANKS:-1}" $MATCH_REFERENCE "${settings[@]}" "$@" -- "$case"; }

mkdir -p "$folder"; exec 8<"$folder"; flock 8
[ -z "$MATCH_RESTART" ] || rm -rf "$folder"/trial-[0-9]*
trial=$folder/trial-01 trials=("$folder/trial-01")
simulate
inputs=$(sf-match --progress "${prior[@]}" "$trial" && echo "${prior[*]}")
[ -e "$folder/trial-02" ] || echo "$inputs" >"$trial/inputs"
[ "$inputs" = "$(<"$trial/inputs")" ] ||
    { echo "match.mk: $folder has a match of other data or options; RESTART=1 deletes it" >&2; exit 1; }

# Only the best run keeps all its states, from which the next step is found.
take_stock() {
    sf-match --progress -o "$folder/progress.csv" "${trials[@]}"
    best=$(sf-match --best "${trials[@]}")
    for other in "${trials[@]}"; do
        states=("$other"/state-*.nc)
        [ "$other" = "$best" ] || ((${#states[@]} < 3)) || rm "${states[@]:1:${#states[@]}-2}"
    done
}
tell() {
    tail -n 1 "$folder/progress.csv" | name=${MEMBERS:+${folder##*/}: } awk -F , '{
        printf "%srun %d of %d: %s, the best %.3g\n", ENVIRON["name"], $1, ENVIRON["RUNS"],
            $2 == "" ? "failed" : sprintf("RMS miss %.3g", $2), $3 }' >&7
}

[ -e "$folder/trial-02" ] || { take_stock; tell; }
for ((n = 2; ; n++)); do
    printf -v trial '%s/trial-%02d' "$folder" $n
    if [ -e "$trial/ended" ]; then trials+=("$trial"); continue; fi
    ((n <= RUNS)) || break
    mkdir -p "$trial"
    [ -e "$trial/factors.nc" ] || sf-match "${prior[@]}" -o "$trial/factors.nc" "${trials[@]}"
    simulate --set "rock.factor_file=$(realpath "$trial/factors.nc")" 2>"$trial/log" ||
        { (($? < 128)); tail -n 1 "$trial/log" >&7; }
    touch "$trial/ended"; trials+=("$trial")
    take_stock; tell
done

take_stock
ln -sfn "${best##*/}" "$folder/best"
sf-match --keywords -o "$folder/permeability.inc" "${trials[@]}"
sf-report --misfit -r "$best" >"$folder/misfit.txt"
sf-plot "$folder/progress.csv" -y rms_miss --x-label Run --y-label 'RMS miss' -o "$folder/progress.png"
sf-plot "${trials[0]}" --wells --title Before -o "$folder/before.png"
sf-plot "$best" --wells --title After -o "$folder/after.png"
rm -f "$folder/change.png"
[ "$best" = "${trials[0]}" ] ||
    sf-plot "$best" --field permeability_factor ${SLICE:+--slice "$SLICE"} -o "$folder/change.png"
endef
override export EACH := $(value match_one)

.PHONY: match
match:
	@[ -n "$$CASE$$MEMBERS" ] && [ -n "$$OUT" ] && expr "$$RUNS" : '[1-9][0-9]*$$' >/dev/null || \
		{ echo "usage: make -f match.mk CASE=FILE OUT=FOLDER [RUNS=NUMBER] [OBSERVED=TABLE]" >&2; exit 2; }
	@self=$$MATCH_MAKEFILES; [ -f "$$self" ] || self=$${self##* }; \
	here=$$(cd -- "$$(dirname -- "$$self")" && pwd); top=$${here%/*}; \
	PATH=$$top/$${BUILD:-build}/bin:$${top%/share/streamfront}/bin:$$PATH; \
	QUIET=1 exec $(MAKE) -r --no-print-directory -f "$$here/ensemble.mk" each \
		7>$(if $(call switch,QUIET,1),/dev/null,&2)
