from makebuy_ext.shop.screens import ChangeoverScreen
from makebuy_ext.shop.sweep import Sweep

class Shifts:
    def __init__(self, sweep: Sweep, changeovers: ChangeoverScreen) -> None: ...
