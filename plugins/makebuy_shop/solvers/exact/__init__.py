"""The proofs of ``local-search``: branch and bound for small shops, and dynamic programming for one machine."""
