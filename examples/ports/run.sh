#!/bin/sh
# Export an encoder into the working folder. Then test, draw and prove wrapper.v around it.
set -eu
here=$(dirname "$0")

hermitian export --q 2 --m 4 --core compact --name encoder -o ip > /dev/null

set -- --q 2 --m 4 --core compact --name wrapper --verilog "$here/wrapper.v" --verilog ip/encoder.v \
    --port clk=aclk --port 'rst=!aresetn' --port s_axis_=in_ --port m_axis_=out_ \
    --port event_short_frame=
hermitian regress "$@" --test random_messages --test framing --test loopback --jobs 1 -o regress
hermitian waves "$@" -o waves
hermitian prove "$@" -o prove
