#!/bin/sh
# Installs Debian packages if that is possible without asking for a password, and otherwise fails.
set -e
command -v apt-get >/dev/null
if [ "$(id -u)" = 0 ]; then as_root=""; else sudo -n true 2>/dev/null; as_root="sudo -n"; fi
echo "Installing $*"
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
