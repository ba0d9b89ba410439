"""Runs the command line as ``python -m makebuy``."""

from makebuy._cli import main

if __name__ == "__main__":
    main(prog_name="makebuy")
