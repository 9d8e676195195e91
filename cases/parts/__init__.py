"""What the cases are made of: their flags, data, models and chapters."""
