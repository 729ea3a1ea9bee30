"""The block instruments of Blokstelsel III: their parts, their states, their why, and what to do next."""
