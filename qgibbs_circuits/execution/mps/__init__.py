"""Check the plan of a chain of any length with matrix product states."""
