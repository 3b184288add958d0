"""The parent Hamiltonian of a chain as a matrix product operator, and its gap."""
