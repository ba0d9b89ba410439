"""Sharing the profit of a plan among the firms, so that none of them, and no group, has reason to leave."""
