#!/usr/bin/env bash
# Fuzzes one reader on stable Rust: fuzz/run.sh mesh|problem [SECONDS]. It needs a C++ compiler.
set -euo pipefail

# Cargo runs this script again as the compiler of the workspace's own crates, to instrument them.
if [[ -n "${GEOLIMIT_INSTRUMENT:-}" ]]; then
  [[ "$*" == *build_script_build* ]] && exec "$@"
  exec "$@" -Cdebug-assertions -Coverflow-checks -Cpasses=sancov-module \
    -Cllvm-args=-sanitizer-coverage-{level=3,inline-8bit-counters,pc-table,trace-compares}
fi

cd "$(dirname "$0")/.."
GEOLIMIT_INSTRUMENT=1 RUSTC_WORKSPACE_WRAPPER="$PWD/fuzz/run.sh" \
  cargo build --release --workspace --example mesh --example problem
corpus="target/fuzz/$1"
mkdir -p "$corpus"
if [[ $1 == mesh ]]; then cp meshes/*.msh "$corpus"; else cp examples/*.toml validation/problems/*.toml "$corpus"; fi
"target/release/examples/$1" "$corpus" -artifact_prefix="$corpus-" -max_total_time="${2:-600}" \
  -timeout=10 -rss_limit_mb=2048 -max_len=20000
