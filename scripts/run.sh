#!/usr/bin/env bash
# Installs what a task lacks, builds, and runs it: run.sh
#   demo | test [AVA_ARGS...] | test:all [AVA_ARGS...] | soak [COUNT [FIRST_SEED]] | bench [NAME...]
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/setup.sh

task=$1
shift
setup_node
if [[ -x node_modules/.bin/ava ]]; then node scripts/build.mjs; else npm ci; fi

case $task in
  demo) setup_demo; exec node scripts/demo/main.mjs "$@" ;;
  bench) setup_tests; exec node bench/main.mjs "$@" ;;
  soak) setup_quick; exec node test/generated/soak.mjs "$@" ;;
  test) setup_quick; rm -rf node_modules/.cache/answers; exec node_modules/.bin/ava "$@" ;;
  test:all) setup_tests; rm -rf node_modules/.cache/answers; exec node_modules/.bin/ava "$@" ;;
esac
