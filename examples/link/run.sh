#!/bin/sh
# Export an encoder and a decoder into a folder, and run link.v around them in Verilator.
set -eu
bench=$(cd "$(dirname "$0")" && pwd)/link.v
folder=${1:-build/link}

hermitian export --q 16 --k 3584 --core compact --name encoder -o "$folder" > /dev/null
hermitian export --q 16 --k 3584 --core decoder --ser 0.028 --never-stall --name decoder -o "$folder" > /dev/null

cd "$folder"
echo "Compiling encoder.v and decoder.v in $folder"
verilator --binary -j 0 -O3 --top-module link "$bench" encoder.v decoder.v > compile.log
obj_dir/Vlink
