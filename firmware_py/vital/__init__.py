"""The two channels and their vote.

A channel is told only the netlist's *program*, as JSON: `inputs`, the number of input relays, and then
`coils`, one `[network, pickup, release]` for each further relay. A network is `[contact, relay]` with
contact `up`, `down`, `was-up` or `was-down`, or `["series", ...]` or `["parallel", ...]` of networks.

A channel's *state* is one byte for each relay (1 is up), then one little-endian 64-bit deadline for
each relay that has a delay (0 while it is not timing). Channel B holds every bit of it inverted.
"""
