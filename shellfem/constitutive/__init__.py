"""Materials, and the laws that turn a section's strains into its resultants."""
