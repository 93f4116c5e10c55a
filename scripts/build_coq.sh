#!/usr/bin/env bash
# Install Coq from Debian if it is missing, and build every proof into mec's cache.
# It prints the folder of the build. PYTHON picks an interpreter that has mec's dependencies.
set -euo pipefail
cd "$(dirname "$0")/.."

has_coq() {
    command -v coqc >/dev/null && [ -d "$(coqc -where)/user-contrib/Coquelicot" ]
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

if ! has_coq; then
    if ! command -v apt-get >/dev/null; then
        echo "error: there is no apt-get. Install Coq 8.16 and Coquelicot, and run this again." >&2
        exit 1
    fi
    as_root apt-get update >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install --yes --no-install-recommends coq libcoq-coquelicot >&2
fi

"${PYTHON:-python3}" -m mec.coq
