"""All writing, in one place. Each format's library is imported only when that format is asked for."""

from makebuy._output.atomic import replacing
from makebuy._output.saving import save

__all__ = ["replacing", "save"]
