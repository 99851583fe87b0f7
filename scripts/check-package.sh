#!/usr/bin/env bash
# Installs the committed package in an empty folder, from `npm pack`'s tarball and from a git URL, and checks that
# each install serves a price and gives a typed library. With `tarball` or `git` as the argument, only that one.
set -euo pipefail

repository=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
commit=$(git -C "$repository" rev-parse HEAD)
scratch=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill "$server"; rm -rf "$scratch"' EXIT
export npm_config_audit=false npm_config_fund=false npm_config_prefer_offline=true npm_config_loglevel=error

# A clean copy, so that nothing left in dist/ can hide a file that the build forgets.
pack() {
  mkdir "$scratch/source"
  git -C "$repository" archive "$commit" | tar -x -C "$scratch/source"
  ln -s "$repository/node_modules" "$scratch/source/node_modules"
  (cd "$scratch/source" && npm pack --pack-destination "$scratch" >&2)
  echo "$scratch"/*.tgz
}

check() {
  mkdir "$scratch/$1" && cd "$scratch/$1"
  echo '{ "private": true }' >package.json
  # With no lock file, as users get it. On the oldest Node, this fails if any package has come to need a newer one.
  npm install --engine-strict "$2"
  cp "$repository/scripts/package-user.mts" .
  "$repository/node_modules/.bin/tsc" --strict --skipLibCheck --module nodenext \
    --types node --typeRoots "$repository/node_modules/@types" package-user.mts

  HOST=127.0.0.1 PORT=0 LOG_LEVEL=info WORKERS=1 node_modules/.bin/corridor serve >log &
  server=$!
  for _ in $(seq 300); do
    grep -q '"ready"' log && break
    kill -0 "$server"
    sleep 0.1
  done
  node package-user.mjs "$(grep -o -m 1 'http://127[0-9.:]*' log)"
  kill "$server"
  wait "$server"
  server=
  echo "corridor $(node_modules/.bin/corridor --version) from $1: served a price and stopped cleanly"
}

[ "${1:-}" = git ] || check tarball "$(pack)"
[ "${1:-}" = tarball ] || check git "git+file://$repository#$commit"
