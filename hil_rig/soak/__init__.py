"""`make soak`: long runs of random operations, of traffic in virtual time, and on the real clock."""
