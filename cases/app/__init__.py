"""The flags and the report of every study, and the `shellfem` command with its study file."""
