"""`makebuy fit`: from a log of stoppages to each facility's times to failure and to repair."""
