"""U_𝔹 for factors that are short Pauli sums: fetch a window, and apply one small LCU to it."""
