from makebuy_ext.shop.schedule import Schedule

class Sweep:
    sweeps: int
    def __init__(self, schedule: Schedule) -> None: ...
