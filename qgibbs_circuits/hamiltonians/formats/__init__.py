"""Readers of Hamiltonian files. Each gathers its terms in a `TermCollector`.

`containers` recognises a file by its first bytes and unpacks it. It refuses the kinds in `foreign`,
and hands binary files to `hdf5` or `arrays`. `text` takes the rest, passes over `titles`, respells
`dialects`, and chooses by the first lines:

- `documents` for JSON and printed Python values, by way of `literals`, `shapes` and `values`;
- `fcidump`, by way of `molecules`;
- `openfermion`, `alternating`, `delimited` for tables, or `sums`, by way of `tokens`.

All of those share the grammar in `labels` and `coefficients`, the names in `fields`, and `limits`.
"""
