"""The programs behind every figure in docs/. ``make bench`` runs them all."""
