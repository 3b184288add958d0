"""Ways to find the gap, the overlap and the errors of a candidate."""
