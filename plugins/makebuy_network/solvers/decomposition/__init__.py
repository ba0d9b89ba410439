"""The course of `column-generation`: its stages, its incumbent, and reduced-cost fixing at the end."""
