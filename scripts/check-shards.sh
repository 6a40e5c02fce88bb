#!/usr/bin/env bash
# Runs a Monte Carlo in three shards under GNU parallel, and checks that their merge is the single run, byte for byte.
# Needs `npm run build` first.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
montecarlo=(node dist/cli/main.js montecarlo flight --set runs=7 --set duration=5)

parallel --will-cite -q "${montecarlo[@]}" --threads 1 --shard {}/3 --out "$work/shards" ::: 1 2 3
"${montecarlo[@]}" --merge "$work/shards" --out "$work/merged" >/dev/null
"${montecarlo[@]}" --out "$work/single"
cmp "$work/merged/summary.json" "$work/single/summary.json"
echo "The merged shards equal the single run."
