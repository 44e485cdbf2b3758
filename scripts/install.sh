#!/bin/sh
# Installs the mdspec binary for this system from a release, once its checksum matches.
#
#   sh install.sh [BASE [FOLDER]]
#
# BASE    the URL or folder that holds SHA256SUMS and the binaries; default $MDSPEC_DOWNLOAD_BASE
# FOLDER  where mdspec goes; default $MDSPEC_INSTALL_DIR, else ~/.local/bin
set -eu

fail() {
  printf 'error: %s\n' "$1" >&2
  exit "${2:-1}"
}

has() {
  command -v "$1" >/dev/null 2>&1
}

fetch() {
  case $base in
    http://* | https://*)
      if has curl; then curl --fail --silent --show-error --location --output "$work/$1" "$base/$1"
      elif has wget; then wget -q -O "$work/$1" "$base/$1"
      else fail "neither curl nor wget is installed. Install one, or give a folder that holds the release."
      fi ;;
    *) cp -- "$base/$1" "$work/$1" ;;
  esac || fail "could not get $1. Check that the release is at the base you gave."
}

sha256() {
  if has sha256sum; then sha256sum
  elif has shasum; then shasum -a 256
  else fail "neither sha256sum nor shasum is installed, so the download cannot be checked. Install one."
  fi
}

main() {
  base=${1:-${MDSPEC_DOWNLOAD_BASE:-}}
  folder=${2:-${MDSPEC_INSTALL_DIR:-$HOME/.local/bin}}
  [ -n "$base" ] || fail "no release given. Run: sh install.sh URL-OR-FOLDER, or set MDSPEC_DOWNLOAD_BASE." 2
  base=${base%/}

  suffix=
  case $(uname -s) in
    Linux) system=linux ;;
    Darwin) system=macos ;;
    MINGW* | MSYS* | CYGWIN*) system=windows suffix=.exe ;;
    *) fail "there is no binary for $(uname -s). Use the npm package." ;;
  esac
  case $(uname -m) in
    x86_64 | amd64) target=$system-x64 ;;
    aarch64 | arm64) target=$system-arm64 ;;
    *) fail "there is no binary for $(uname -m). Use the npm package." ;;
  esac

  # Beside the target, so that the last step is a rename and never leaves half a binary.
  mkdir -p -- "$folder"
  work=$(mktemp -d "$folder/.mdspec.XXXXXX")
  trap 'rm -rf -- "$work"' EXIT
  trap 'exit 130' INT TERM

  fetch SHA256SUMS
  for name in "mdspec-$target$suffix" "mdspec-$target-node$suffix"; do
    expected=$(tr -d '\r' <"$work/SHA256SUMS" | awk -v name="$name" '$2 == name || $2 == "*" name { print tolower($1) }')
    [ -z "$expected" ] || break
  done
  [ -n "$expected" ] || fail "the release's SHA256SUMS lists no binary for $target. Use the npm package."

  fetch "$name"
  actual=$(sha256 <"$work/$name")
  [ "${actual%% *}" = "$expected" ] ||
    fail "$name does not match its checksum, so nothing was installed. Get the release again."

  chmod 755 "$work/$name"
  "$work/$name" --version >/dev/null || fail "$name does not run on this system, so nothing was installed. Use the npm package."
  mv -f -- "$work/$name" "$folder/mdspec$suffix"
  printf 'Installed %s as %s\n' "$name" "$folder/mdspec$suffix"
  case :$PATH: in
    *:"$folder":*) ;;
    *) printf 'Add %s to PATH.\n' "$folder" ;;
  esac
}

# Called last, so that a script cut short in a pipe does nothing.
main "$@"
