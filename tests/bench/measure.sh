# shellcheck shell=bash
# Timing whole processes. Source this, run each side in turn with `measure`, then ask for medians.
# It moves to a scratch folder, and gets the workloads ready.

export LC_ALL=C
# shellcheck source=tests/workloads/workloads.sh
source "$(dirname "${BASH_SOURCE[0]}")/../workloads/workloads.sh"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit
workload_prepare

# shellcheck disable=SC2034 # for the scripts that source this
gfxr_layer=(env VK_INSTANCE_LAYERS=VK_LAYER_LUNARG_gfxreconstruct GFXRECON_CAPTURE_FILE_TIMESTAMP=false
    GFXRECON_CAPTURE_COMPRESSION_TYPE=ZSTD)

declare -A measured_seconds measured_kib

# measure LABEL COMMAND... adds one run. Any status above 1 ends the benchmark.
measure() {
    local label=$1 start=${EPOCHREALTIME/[.,]/} status=0
    shift
    command time -q -f %M -o .peak "$@" >.log 2>&1 </dev/null || status=$?
    local microseconds=$((${EPOCHREALTIME/[.,]/} - start))
    if ((status > 1)); then
        echo "error: \`$*\` exits $status:" >&2
        tail .log >&2
        exit 2
    fi
    measured_seconds[$label]+=" ${microseconds}e-6"
    measured_kib[$label]+=" $(<.peak)"
}

forget_measurements() {
    measured_seconds=()
    measured_kib=()
}

median() {
    xargs -n 1 <<<"$1" | sort -g |
        awk '{ v[NR] = $1 } END { print (v[int((NR + 1) / 2)] + v[int(NR / 2) + 1]) / 2 }'
}

seconds() { median "${measured_seconds[$1]}"; }
kib() { median "${measured_kib[$1]}"; }

# calculate FORMAT EXPRESSION
calculate() { awk "BEGIN { printf \"$1\", ($2) }"; }

# ratio MEASURE A B, where MEASURE is `seconds` or `kib`. Prints - if either side was not run.
ratio() {
    if [[ -v measured_seconds[$2] && -v measured_seconds[$3] ]]; then
        calculate %.2f "$("$1" "$2") / $("$1" "$3")"
    else
        echo -
    fi
}

# fastest LABEL... names the one with the least median time, among those that were run.
fastest() {
    local label
    for label in "$@"; do
        if [[ -v measured_seconds[$label] ]]; then
            echo "$(seconds "$label") $label"
        fi
    done | sort -g | awk 'NR == 1 { print $2 }'
}
