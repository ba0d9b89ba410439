"""The model as a linear or mixed-integer program: flows of stock, runs as arcs, and derived quotes."""
