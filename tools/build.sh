#!/usr/bin/env bash
# Configures and builds in build/. Arguments are passed to CMake, and TARGET may name the one thing to build.
set -euo pipefail
cd "$(dirname "$0")/.."

generator=()
[[ -f build/CMakeCache.txt ]] || generator=(-G Ninja)
cmake -S . -B build "${generator[@]}" --log-level=WARNING "$@"
cmake --build build --parallel "$(nproc)" --target "${TARGET:-all}"
