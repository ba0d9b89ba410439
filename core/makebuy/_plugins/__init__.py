"""The hooks that plugins implement, the registry that finds them, and the catalogue of what they offer."""
