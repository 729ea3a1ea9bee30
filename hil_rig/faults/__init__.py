"""The fault campaign: every single fault, on the recommended wiring, judged from the plant alone."""
