from makebuy_ext.shop.schedule import Schedule

class Slack:
    def __init__(self, schedule: Schedule) -> None: ...
