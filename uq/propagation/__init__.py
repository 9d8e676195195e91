"""From uncertain inputs to uncertain outputs: Monte Carlo, α-levels and the fuzzy schemes."""
