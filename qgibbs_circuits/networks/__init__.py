"""Matrix product states of chains, rings and narrow ladders. TeNPy is loaded on first use."""
