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
# What the compiler kept of the last build is of no use in another folder, so this build is slow.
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

# Notebook 1 as far as its first result. A new build's first kernel must also link the library.
"$PENCILBEAM_CACHE/python/bin/python" -c '
import nbformat
notebook = nbformat.read("notebooks/1_introduction.ipynb", 4)
notebook.cells = [cell for cell in notebook.cells if cell.cell_type == "code"][:2]
nbformat.write(notebook, "first.ipynb")'
rm -rf target/kernels
report "Launch to a result, after a build" 44 make notebooks NOTEBOOKS=first.ipynb
report "Launch to a result, later" 44 make notebooks NOTEBOOKS=first.ipynb

rebuild src/design/steps.rs 's/SNR_MARGIN: f64 = 2.0/SNR_MARGIN: f64 = 2.1/'
rebuild src/gmf/masuko.rs 's/2.0 \* cross) \/ 4.0/2.1 * cross) \/ 4.0/'
rebuild src/instrument/link.rs 's/-8.0 \* LN_2/-8.1 * LN_2/'
cd ../..
rm -rf $copy
