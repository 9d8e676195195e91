"""From a model's blocks and constraints to the equations R(u, λ) = 0."""
