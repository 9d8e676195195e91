"""Element blocks: many like elements at once."""
