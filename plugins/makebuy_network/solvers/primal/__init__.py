"""Primal heuristics: from a fractional solution to a valid plan, by rounding, beam search and repair."""
