"""Studies of many markets: sweeps, solver comparisons, and the paper's experiment."""
