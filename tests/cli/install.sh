#!/usr/bin/env bash
# Installs as a new user would, from git (which sees what is committed) and from the crate. Each
# goes into an empty home folder outside the checkout, and must end in a forwarded Size.
set -euo pipefail
cd "$(dirname "$0")/../.."
checkout=$PWD

# The new user shares the toolchain, the downloaded crates and the compiled dependencies.
export CARGO_HOME=${CARGO_HOME:-$HOME/.cargo} RUSTUP_HOME=${RUSTUP_HOME:-$HOME/.rustup}
CARGO_TARGET_DIR=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export CARGO_TARGET_DIR
read -ra gap <<<"${GAP:-gap}"
gap[0]=$(command -v "${gap[0]}")

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# try NAME ARGUMENTS_OF_CARGO_INSTALL...
try() {
  local name=$1 home=$scratch/$1
  shift
  mkdir "$home"
  cd "$home"
  HOME=$home cargo install --locked --root "$home/.cargo" "$@"
  rm -rf "$scratch"/schreier-*
  local as_user=(env -i HOME="$home" PATH=/usr/bin:/bin)
  "${as_user[@]}" .cargo/bin/schreier gap install
  cd /
  local said
  said=$("${as_user[@]}" "${gap[@]}" -A -q -b --quitonbreak <"$checkout/tests/cli/forwarded.g")
  if [[ $said != "501050730168 forwarded" ]]; then
    echo "Installed from $name, GAP said: $said" >&2
    exit 1
  fi
  echo "Installed from $name: Size is forwarded."
}

cargo package --locked --no-verify --allow-dirty
version=$(cargo pkgid | sed 's/.*[#@]//')
tar -xzf "$CARGO_TARGET_DIR/package/schreier-$version.crate" -C "$scratch"
commit=$(git rev-parse HEAD)

try crate --path "$scratch/schreier-$version"
try git --git "file://$checkout" --rev "$commit" schreier
