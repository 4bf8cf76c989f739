#!/usr/bin/env bash
# Fuzzes each parser with libFuzzer under the address and undefined-behaviour checks.
# Usage: tools/fuzz.sh [SECONDS [TARGET...]]. The targets are the folders of tests/fuzz/seeds.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-60}
targets=("${@:2}")
((${#targets[@]} > 0)) || mapfile -t targets < <(ls tests/fuzz/seeds)
tools/sanitize.sh address roofyield_fuzz

export UBSAN_OPTIONS=print_stacktrace=1 LSAN_OPTIONS=suppressions=$PWD/tests/sanitizers/leaks.txt:print_suppressions=0
failed=0
for target in "${targets[@]}"; do
  work=build-address/fuzz/$target
  mkdir -p "$work/corpus"
  if FUZZ_TARGET=$target build-address/tests/roofyield_fuzz "$work/corpus" "tests/fuzz/seeds/$target" \
    -max_total_time="$seconds" -max_len=4096 -len_control=0 -entropic=0 -timeout=10 -artifact_prefix="$work/" 2>"$work/log"; then
    echo "$target: $(tail -n 1 "$work/log")"
  else
    echo "$target: FAILED; see $work/log"
    failed=1
  fi
done
exit $failed
