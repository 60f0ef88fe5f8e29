"""Classes, limits, fits and their tables. Exact decimals, standard library only."""
