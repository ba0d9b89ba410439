"""A module for each screen, and what the screens share."""
