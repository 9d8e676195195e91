"""The constraint map: all freedoms from the independent ones, by elimination."""
