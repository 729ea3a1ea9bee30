"""`make bench`. Linux only."""
