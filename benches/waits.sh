#!/bin/sh
# The waits of docs/performance.md that need make. They are timed in a copy of the checkout, since
# one of them changes the source.
set -eu
unset CDPATH

copy=target/waits
rm -rf $copy
mkdir -p $copy/target
tar -cf - --exclude ./target --exclude ./.git . | tar -xf - -C $copy
cp -Rp target/release $copy/target
cd $copy
# What the compiler kept of the last build is of no use in another folder.
touch src/lib.rs
make build kernel >/dev/null 2>&1

# Times a command, and reports it as the other benchmarks do.
report() {
    what=$1 target=$2
    shift 2
    start=$(date +%s)
    "$@" >log 2>&1 || { cat log; exit 1; }
    seconds=$(($(date +%s) - start))
    printf '%-34s%-36s%-12s%s\n' "$what" "$seconds s" "≤ $target s" "$([ $seconds -le "$target" ] || echo MISSED)"
}

# Changes one line of a file, and builds the program again.
rebuild() {
    sed "$2" "$1" >changed
    ! cmp -s changed "$1" || { echo "$1 no longer has the line that $0 changes." >&2; exit 1; }
    mv changed "$1"
    report "Rebuild after $(basename "$1")" 30 make build
}

report "make paper, once built" 120 make paper
rebuild src/design/steps.rs 's/SNR_MARGIN: f64 = 2.0/SNR_MARGIN: f64 = 2.1/'
rebuild src/gmf/masuko.rs 's/2.0 \* cross) \/ 4.0/2.1 * cross) \/ 4.0/'
rebuild src/instrument/link.rs 's/-8.0 \* LN_2/-8.1 * LN_2/'
cd ../..
rm -rf $copy
