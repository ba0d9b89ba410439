from makebuy_ext.shop.schedule import Schedule
from makebuy_ext.shop.sweep import Sweep

class ChangeoverScreen:
    limit: float
    def __init__(self, schedule: Schedule) -> None: ...

class MakespanScreen:
    def __init__(self, sweep: Sweep) -> None: ...
