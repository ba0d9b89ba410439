"""The figures of the `batches` model."""
