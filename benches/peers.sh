#!/usr/bin/env bash
# Installs two slice programs from PyPI, and times them beside the geolimit binary given as $1.
set -euo pipefail
cd "$(dirname "$0")/.."
python3 -m venv target/peers
target/peers/bin/pip install --quiet xslope==1.1.1 pyslope==1.4.0
target/peers/bin/python benches/peers.py "$1"
target/peers/bin/python benches/peer_seepage.py "$1"
