"""The port rules under every schedule, and that a stall only delays, by visiting every state.

The modules, in the order in which `survey` uses them:

- `circuit` cuts a core into a front and a back, and `retiming` takes the latency out of the front.
- `datapath` tells data from control, and `reference` records the control of the run without stalls.
- `matches` has the rules that trace data to that run, and `tracking` applies them.
- `front` visits the states of the front's control, and `automaton` adds their matches.
- `back` steps the other half, and `product` visits the states of both together.
- `traces` turns the way to a fault into frames and pauses that a simulator can play.
"""
