#!/usr/bin/env bash
# Builds with one of Clang's sanitizers in build-KIND/ and runs the tests, or only builds the given targets.
# Usage: tools/sanitize.sh address|thread [TARGET...]
set -euo pipefail
cd "$(dirname "$0")/.."

kind=${1:?give address or thread}
build=build-$kind
tools/setup.sh build test sanitize
cmake -S . -B "$build" -G Ninja --log-level=WARNING -DCMAKE_BUILD_TYPE=Sanitize -DROOFYIELD_SANITIZE="$kind" \
  -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++
if (($# > 1)); then
  exec cmake --build "$build" --target "${@:2}"
fi
cmake --build "$build" --target roofyield roofyield_tests

# A finding ends the program with a status that no test expects.
export ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
export LSAN_OPTIONS=suppressions=$PWD/tests/sanitizers/leaks.txt:print_suppressions=0
# GDAL, GEOS and OpenMP are not built with the checker, which cannot see how they order their own work.
export TSAN_OPTIONS=exitcode=99:halt_on_error=1:ignore_noninstrumented_modules=1
export OMP_NUM_THREADS=4 ROOFYIELD_SANITIZED=$kind
ctest --test-dir "$build" --output-on-failure --tests-regex '^(units|commands)$' --timeout 3600
