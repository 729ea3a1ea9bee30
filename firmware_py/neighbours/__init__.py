"""What the controllers of a divided layout tell each other, over a carrier that is not trusted."""
