#!/usr/bin/env bash
# unpack-debian.sh SUITE PACKAGE PROGRAM FOLDER
# Unpacks a package of a newer Debian suite, with all its libraries, and writes FOLDER/bin/PROGRAM to run it.
# The system's own packages stay as they are.
set -euo pipefail
suite=$1 package=$2 program=$3 folder=$4

download() {
  local mirror apt=$folder/apt
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
  mkdir -p "$apt/lists/partial" "$apt/archives/partial"
  : >"$apt/status"
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$apt/sources.list"
  local options=(-qq -o "Dir::Etc::SourceList=$apt/sources.list" -o Dir::Etc::SourceParts=-
    -o "Dir::State::Lists=$apt/lists" -o "Dir::State::status=$apt/status" -o "Dir::Cache=$apt"
    -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=1)
  apt-get "${options[@]}" update
  apt-get "${options[@]}" install -y --download-only --no-install-recommends "$package"
  for deb in "$apt"/archives/*.deb; do dpkg-deb -x "$deb" "$folder"; done
  rm -rf "$apt"
}

# The binary itself is patched, because Neovim's TUI starts its server from /proc/self/exe.
relocate() {
  local libs binary launcher=$folder/bin/$program
  libs=$(dirname "$(find "$folder/usr/lib" -name libc.so.6 -print -quit)")
  binary=$(find "$folder/usr" -type f -name "$program" -perm -u+x -size +1M -print -quit)
  patchelf --set-interpreter "$(find "$libs" -maxdepth 1 -name 'ld-linux*' -print -quit)" \
    --force-rpath --set-rpath "$libs" "$binary"
  mkdir -p "$folder/bin"
  {
    echo '#!/bin/sh'
    case $program in
      nvim)
        echo "export VIMRUNTIME='$folder/usr/share/nvim/runtime' LUA_CPATH='$libs/lua/5.1/?.so;;'"
        echo "export LUA_PATH='$folder/usr/share/luajit-2.1/?.lua;;'"
        ;;
      hx) echo "export HELIX_RUNTIME='$(find "$folder/usr" -type d -name runtime -print -quit)'" ;;
    esac
    echo "exec '$binary' \"\$@\""
  } >"$launcher.new"
  chmod +x "$launcher.new"
  "$launcher.new" --version >/dev/null
  mv "$launcher.new" "$launcher"
}

rm -rf "$folder"
download
relocate
