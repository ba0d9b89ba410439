from makebuy_ext.shop.schedule import Schedule

class CriticalPath:
    def __init__(self, schedule: Schedule) -> None: ...
