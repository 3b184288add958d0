"""The local construction, whose factors are short Pauli sums."""
