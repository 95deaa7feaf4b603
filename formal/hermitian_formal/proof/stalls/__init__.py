"""Explicit-state model checking of the port rules, and of the claim that a stall only delays.

The control is simulated on 0, 1 and X, and each of its states is visited. The data has no values
here. It is compared with a *reference run*, which gets the same messages and never stalls, and
which the symbolic simulation has proved right. Each data register carries *timestamps*: the clocks
on which the reference run has the same value in that register.

`search` uses the other modules in this order:

- `partition` cuts the core into a front end and a back end, which are explored apart.
- `retiming` takes the pipeline's latency out of the front end, to spare states.
- `datapath` tells data from control, and `reference` records the control of the reference run.
- `dataflow` derives how timestamps pass through the gates, and `timestamps` computes them.
- `front` makes the state graph of the front end's control, and `automaton` adds the timestamps.
- `back` steps the back end, and `product` finds every reachable pair of states.
"""
