# The layout block-post in full: a block instrument, and two wires to each neighbour.
format: 1
boards:
  pi: {driver: gpio}
  field: {driver: mcp23017, address: 0x20}
  lamps: {driver: mcp23017, address: 0x21}
  relays: {driver: mcp23017, address: 0x22, outputs: {active: low}}
heartbeat: {a: pi.20, b: pi.21}
post:
  supply: field.B6
  release: pi.4
  release_lamp: pi.12
  refused_lamp: lamps.B7
  seal_counter: relays.A2
sections:
  rail: {clear: field.A0}
signals:
  P: {red: lamps.A0, green: lamps.A2, lever: pi.5}
levers:
  P-to-B: {lever: pi.6, unseal: pi.13, over_lamp: lamps.A3, held_lamp: lamps.A4}
lines:
  from-A:
    receive_block: field.B4
    send_unblock: relays.A0
    unblock_button: pi.17
    unseal_passing: pi.22
    unseal_unblocking: pi.23
    passing_window: lamps.B0
    unblocking_window: lamps.B1
  to-B:
    receive_unblock: field.B5
    send_block: relays.A1
    block_button: pi.27
    unseal_block: pi.24
    block_window: lamps.B2
    signal_lock_lamp: lamps.B3
