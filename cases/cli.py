"""The entry point of the `shellfem` command."""

from .app.command import main

if __name__ == "__main__":
    main()
