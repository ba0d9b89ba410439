from makebuy_ext.shop.screens import ChangeoverScreen, MakespanScreen
from makebuy_ext.shop.sweep import Sweep

class Transfers:
    def __init__(self, sweep: Sweep, changeovers: ChangeoverScreen, makespan: MakespanScreen) -> None: ...
