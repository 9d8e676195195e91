"""What is uncertain: fuzzy numbers, distributions, and the inputs of a function made of them."""
