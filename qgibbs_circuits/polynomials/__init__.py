"""The polynomials of the filter and of amplification, as numbers."""
