#!/bin/sh
# run.sh [FOLDER [SER [+ARGUMENT ...]]]
# Export a transmitter, and a receiver for this symbol error rate. Then run link.v around them in Verilator.
set -eu
bench=$(cd "$(dirname "$0")" && pwd)/link.v
folder=${1:-build/link}
ser=${2:-0.028}
shift $(($# < 2 ? $# : 2))

hermitian export --q 16 --k 3584 --core transmitter --name transmitter -o "$folder" > /dev/null
hermitian export --q 16 --k 3584 --core receiver --ser "$ser" --name receiver -o "$folder" > /dev/null

cd "$folder"
echo "Compiling transmitter.v and receiver.v in $folder"
verilator --binary -j 0 -O3 --top-module link "$bench" transmitter.v receiver.v > compile.log
obj_dir/Vlink "$@"
