"""The habits of ERP exports that a declaration cannot express, and when a file needs this model at all."""

from makebuy_shop.reading.choice import EXTENSION
from makebuy_shop.reading.preparation import prepare

__all__ = ["EXTENSION", "prepare"]
