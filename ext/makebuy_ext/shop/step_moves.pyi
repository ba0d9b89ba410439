from makebuy_ext.shop.schedule import Schedule

class StepMoves:
    def __init__(self, schedule: Schedule) -> None: ...
