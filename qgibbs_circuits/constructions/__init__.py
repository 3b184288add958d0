"""Ways to build U_𝔹."""
